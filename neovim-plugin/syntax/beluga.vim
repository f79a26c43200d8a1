" It colours what the text alone shows; the server's semantic tokens add the rest.
if exists('b:current_syntax')
  finish
endif

" Not 'iskeyword', which cannot hold a sign such as →.
let s:letter = '[^[:space:].,:;%|"\\()[\]{}<>⊢]'
let s:name = '[0-9#$]\@!' . s:letter . '\+'

function! s:word(group, pattern, ...) abort
  execute 'syntax match' a:group '~\%(' . a:pattern . '\)' . s:letter . '\@!~' join(a:000)
endfunction

" Of those that start at one place the last wins. The first takes a whole name, so that none matches inside one.
call s:word('belugaName', s:name)
call s:word('mlcttVariable', '\%([A-Z]\|[#$]' . s:letter . '\)' . s:letter . '*')
call s:word('mlcttDeclared', '\%(^\|\%(^\s*|\s*\)\@80<=\)' . s:name . '\%(\s*::\@!\)\@=')
call s:word('mlcttOperator', '[=*+/^→←⇒…]')
syntax match mlcttOperator /[-=]>\|<-\||-#\=\|⊢#\=\||\|::\=\|\.\./
call s:word('mlcttOmitted', '[#$]\=_')
call s:word('MlcttHole', '?[0-9#$]\@!' . s:letter . '*')
call s:word('mlcttType', 'c\=type\|prop')
call s:word('belugaKeyword', 'as\|block\|by\|case\|else\|end\|fn\|fun\|if\|impossible\|in\|let\|mlam\|of\|some')
call s:word('belugaKeyword', 'struct\|suffices\|then\|toshow\|total\|trust')
call s:word('belugaKeyword', 'and\|LF\|\%(co\)\=inductive\|module\|proof\|rec\|schema\|stratified\|typedef',
      \ 'nextgroup=belugaDeclaring,belugaDeclared skipwhite')
call s:word('belugaDeclared', s:name, 'contained')
call s:word('belugaDeclaring', 'LF\|\%(co\)\=inductive\|proof\|rec\|stratified',
      \ 'contained nextgroup=belugaDeclared skipwhite')
" Harpoon's words are names anywhere but in a script.
call s:word('belugaKeyword', 'intros\%(\s*\%({\|$\)\)\@=\|\%(split\|unbox\|strengthen\)\%(\s.*\sas\>\)\@=')
call s:word('belugaKeyword', '\%(\%(^\|;\)\s*\)\@80<=solve')
call s:word('mlcttDirective', '--\a\+')
syntax match belugaBinder /\\/
syntax match mlcttString /"[^"]*"/
syntax match mlcttComment /%.*/ contains=@Spell
syntax region mlcttBlockComment start=/%{/ end=/}%/ contains=mlcttBlockComment,@Spell
syntax region belugaDocumentation start=/%{{/ end=/}}%/ contains=@Spell
syntax sync minlines=500

runtime syntax/mlctt-links.vim
highlight default link belugaKeyword Keyword
highlight default link belugaDeclaring belugaKeyword
highlight default link belugaDeclared mlcttDeclared
highlight default link belugaBinder Keyword
highlight default link belugaDocumentation Comment

let b:current_syntax = 'beluga'

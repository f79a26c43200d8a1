" What .mlf and Twelf share. It colours what the text alone shows; the server's semantic tokens add the rest.
" Names are 'iskeyword' words, which the filetype plugin sets for each notation.
syntax keyword mlcttType type
syntax match mlcttVariable /\<[A-Z_]\k*/
syntax match mlcttOperator /\<\%(->\|<-\|=\)\>\|:/
syntax match mlcttOmitted /\<_\>/
syntax match MlcttHole /\<?\k*/
syntax match mlcttDirective /%\l\+/
syntax match mlcttDirective /%infix\s\+\%(left\|right\|none\)\>/
syntax match mlcttMode /\%(^\s*%\%(mode\|covers\|unique\)\s[^.]*\)\@200<=\<\%(-1\|[-+*]\)\ze[A-Z{]/
syntax match mlcttQuantifier /\<\%(forall[*G]\=\|exists\|some\|block\|pi\)\>\ze\s*{\|\<forallG\ze\s*(/
syntax match mlcttString /"[^"]*"/
syntax match mlcttComment /%\%([ \t%].*\)\=$/ contains=@Spell
syntax region mlcttBlockComment start=/%{/ end=/}%/ contains=mlcttBlockComment,@Spell
syntax sync minlines=500

runtime syntax/mlctt-links.vim

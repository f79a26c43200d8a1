if exists('b:current_syntax')
  finish
endif

runtime syntax/mlctt-common.vim
syntax match mlcttDeclared /^\k\+\ze\%(\s*:\|\s\+=\_s\|\s*\n\s*:\)/
syntax region twelfIgnored start=/%\./ end=/\%$/

highlight default link twelfIgnored Comment

let b:current_syntax = 'twelf'

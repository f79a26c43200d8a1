if exists('b:current_syntax')
  finish
endif

syntax match twelfcfgPath /^\s*\zs[^ \t%]\S*/
syntax match twelfcfgComment /%.*/

highlight default link twelfcfgPath String
highlight default link twelfcfgComment Comment

let b:current_syntax = 'twelfcfg'

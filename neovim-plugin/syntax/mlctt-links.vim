" The colours of the groups that all notations share.
highlight default link mlcttType Type
highlight default link mlcttVariable Identifier
highlight default link mlcttOperator Operator
highlight default link mlcttOmitted Special
highlight default link mlcttDeclared Function
highlight default link mlcttDirective PreProc
highlight default link mlcttMode Operator
highlight default link mlcttQuantifier Keyword
highlight default link mlcttString String
highlight default link mlcttComment Comment
highlight default link mlcttBlockComment Comment

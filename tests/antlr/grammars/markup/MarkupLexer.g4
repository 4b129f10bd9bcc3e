lexer grammar MarkupLexer;

options { caseInsensitive = true; }
channels { NOTES }
tokens { VALUE }

NOTE   : '<!--' .*? '-->' -> channel(NOTES) ;
SCRIPT : '<script>' .*? '</script>' ;
OPEN   : '<' -> pushMode(Tag) ;
TEXT   : ~[<]+ ;

mode Tag;

CLOSE  : '>' -> popMode ;
EQUALS : '=' -> mode(Value) ;
SLASH  : '/' ;
UPPER options { caseInsensitive = false; } : [A-Z]+ ;
NAME   : [a-z\p{InGreek_And_Coptic}]+ ;
BLANK  : ' ' -> skip ;

mode Value;

QUOTE       : '"' -> more, mode(Quoted) ;
BARE        : [a-z0-9]+ -> type(VALUE), mode(Tag) ;
VALUE_BLANK : BLANK -> type(BLANK), skip ;

mode Quoted;

QUOTED : '"' -> type(VALUE), mode(Tag) ;
INSIDE : . -> more ;

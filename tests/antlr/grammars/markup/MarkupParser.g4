parser grammar MarkupParser;

options { tokenVocab = MarkupLexer; }

attribute : (NAME | UPPER) ('=' VALUE)? ;

page : (tag | SCRIPT | TEXT)* EOF ;

tag : '<' '/'? name=(NAME | UPPER) attribute* '>' ;

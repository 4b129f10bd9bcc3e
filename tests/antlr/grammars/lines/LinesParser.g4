parser grammar LinesParser;

options { tokenVocab = LinesLexer; }

lines : (WORD ('+' WORD | CODE)* END)* EOF ;

#!/usr/bin/env node
// A PokeLang program, compiled by pokec.
// Usage: node FILE [--halt-on-eof] [--no-stack]
//
// `at(12, "EMBER").add()` is the move on line 12 of the source, and its word. PokeStack has no moves to name.
// The runtime follows the program.
"use strict";

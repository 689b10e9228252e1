#!/bin/sh
exec clang -w "$1" -o "$2"

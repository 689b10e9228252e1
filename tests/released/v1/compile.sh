#!/bin/sh
exec "$OATC" build "$1" -o "$2"

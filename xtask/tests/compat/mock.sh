#!/bin/sh
# Stands in for classproof. The name of the link that leads here says how its `man` command differs.
stdout=same stderr=same page=same status=0
case "$1 $2" in
"man out")
    case ${0##*/} in
    stdout) stdout=sane ;;
    stderr) stderr=sane ;;
    status) status=1 ;;
    file) page=sane ;;
    extra-file) echo >out/extra ;;
    input) echo changed >mapping.txt ;;
    signal) kill -KILL $$ ;;
    panic) status=101 ;;
    esac
    printf 'first\n%s\n' "$page" >out/page
    ;;
esac
printf 'first\n%s\n' "$stdout"
printf 'first\n%s\n' "$stderr" >&2
exit $status

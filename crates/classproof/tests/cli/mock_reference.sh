#!/bin/sh
# Stands in for classproof-reference. It runs the file `behaviour` for each class that it is given.

# The tag goes to $tag, as a number, and the payload to the file $1.
receive() {
    set -- "$1" $(dd bs=1 count=5 | od -An -tu1)
    [ $# = 6 ] || exit
    tag=$2
    dd bs=1 count=$(($5 * 256 + $6)) of="$1"
}

send() {
    printf "$1\\000\\000\\000\\$(printf %03o ${#2})%s" "$2"
}

is() {
    grep -q "$1" judged
}

echo $$ >>processes
echo "classproof-reference ${PROTOCOL:-1}"
while receive judged; do
    . ./behaviour
done

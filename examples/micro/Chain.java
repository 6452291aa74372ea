// A list that counts its own links.
class Link {
    Link next;

    int length() {
        int n = 0;
        Link at = this;
        while ((at == null) == false) {
            n = n + 1;
            at = at.next;
        }
        return n;
    }
}

class Main {
    int main() {
        Link first = new Link();
        first.next = new Link();
        return first.length();
    }
}

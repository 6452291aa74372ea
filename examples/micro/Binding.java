// What is chosen by the static type, and what by the object. The result is 1 + 20 + 200 + 2000.
class A {
    int x;

    A self() { return this; }
    int pick(A other) { return 100; }
}

class B extends A {
    int x; // hides A's

    B self() { return this; } // overrides, with a narrower result
    int pick(A other) { return 200; }
    int pick(B other) { return 2000; } // overloads
}

class Main {
    int main() {
        B b = new B();
        A a = b;
        a.x = 1;
        b.x = 20;
        return a.self().x + b.self().x + a.pick(b) + b.pick(b);
    }
}

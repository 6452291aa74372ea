package shop;

/** Each call of Log names the method that it stands in. */
public class Shop {
    public static void main(String[] arguments) {
        for (String name : arguments) {
            Cart cart = name.isEmpty() ? new Cart() : new GiftCart();
            GiftCart gifts = new GiftCart();
            for (Size size : Size.values()) {
                cart.add(name.length(), name);
                cart.remove(name.length(), 2L * name.length());
                gifts.add(name.hashCode(), name);
                gifts.remove(name.hashCode(), 3L * name.length());
                gifts.wrap(size);
                gifts.wrap(Size.SMALL);
                gifts.count += Prices.round(name.length()) + Prices.round(cart.count);
                gifts.label = Prices.format(gifts.count, name) + Prices.format(cart.count, null);
                System.out.println(gifts.label + gifts.ribbons + gifts.total() + cart.total());
            }
            Prices.once(cart);
            System.out.println(Stock.reserve(name) + Stock.reserve(name + name));
        }
    }
}

enum Size { SMALL, LARGE }

interface Priced {
    long total();
}

abstract class Basket implements Priced {
    int count;
    String label;

    void add(int number, String unused) {
        count += number * Log.at("shop.Basket.add");
        System.out.println("added " + number + " of " + count);
    }

    void remove(int number, long unused) {
        count -= number * Log.at("shop.Basket.remove");
        System.out.println("removed " + number + " of " + count);
    }
}

class Cart extends Basket {
    public long total() {
        return count + Log.at("shop.Cart.total") + Prices.tax(count);
    }
}

class GiftCart extends Cart {
    long ribbons;

    void wrap(Size size) {
        ribbons += size.ordinal() + Log.at("shop.GiftCart.wrap");
        System.out.println("wrapped " + count + " in " + ribbons);
    }

    public long total() {
        return super.total() + ribbons + Log.at("shop.GiftCart.total");
    }
}

class Prices {
    static int round(int cents) {
        System.out.println("rounding " + cents + " to " + cents / 10);
        return cents / 10 + Log.at("shop.Prices.round");
    }

    static String format(int cents, String unused) {
        System.out.println("formatting " + cents + " as " + cents / 100);
        return "$" + cents / 100 + Log.at("shop.Prices.format");
    }

    static int tax(int cents) {
        return cents / Log.at("shop.Prices.tax");
    }

    static void once(Cart cart) {
        System.out.println("done with " + cart.count);
        System.out.println(Log.at("shop.Prices.once") + tax(cart.count));
    }
}

/** ProGuard merges this class into another. */
class Stock {
    static int reserve(String item) {
        System.out.println("reserving " + item + " of " + item.length());
        return Log.at("shop.Stock.reserve");
    }
}

/** It is left out of the jar, so that each call of it is a fault with a place. */
class Log {
    static native int at(String place);
}

package seeds;

import java.io.IOException;
import java.io.Reader;
import java.math.BigDecimal;
import java.math.BigInteger;

/** Java 1.4, for which ecj turns each finally into a subroutine. Small classes keep the JVM quick. */
class Finally {
    static void work() {}

    static class Plain {
        long aroundAResult(long value, double scale) {
            try {
                return (long) (value * scale);
            } finally {
                work();
            }
        }

        static int assignedOnOnePath(boolean early) {
            int result;
            try {
                if (early) return 1;
                result = 2;
            } finally {
                if (early) result = 3;
            }
            return result;
        }
    }

    static class Nested {
        static Object inTheBody(Reader first, Reader second) throws IOException {
            try {
                try {
                    return first.ready() ? "ready" : (Object) new int[first.read()];
                } finally {
                    first.close();
                }
            } finally {
                second.close();
            }
        }
    }

    static class Deep {
        static int inTheFinally(int[] counts) {
            try {
                counts[0]++;
            } finally {
                try {
                    if (counts[1] > 0) return counts[1];
                } catch (RuntimeException e) {
                    counts = null;
                } finally {
                    try {
                        work();
                    } finally {
                        counts[2] = 0;
                    }
                }
            }
            return counts.length;
        }
    }

    static class Loops {
        static float leftEveryWay(String[] words) {
            float total = 0;
            outer:
            for (int i = 0; i < words.length; i++) {
                try {
                    switch (words[i].length()) {
                        case 0: continue;
                        case 1: break outer;
                        case 2: return total;
                        default: total += i;
                    }
                } finally {
                    while (total > 9) total /= 2;
                    if (words[i] == null) continue;
                }
            }
            return total;
        }
    }

    static class Locks {
        private Object state;

        Object swap(Object lock, Object next) {
            synchronized (lock) {
                try {
                    synchronized (this) {
                        if (state != null) return state;
                    }
                } finally {
                    synchronized (next) {
                        state = next;
                    }
                }
            }
            return null;
        }
    }

    static class Constructor extends Exception {
        private final StringBuffer log;

        Constructor(Reader in, boolean quiet) {
            super(quiet ? null : new String("failed"));
            Number code = null;
            try {
                code = new BigDecimal(in.read());
            } catch (IOException e) {
                code = new BigInteger(quiet ? "0" : "-1");
            } finally {
                log = new StringBuffer(code == null ? 0 : code.intValue());
            }
        }
    }
}

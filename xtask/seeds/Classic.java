package seeds;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.Serializable;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.List;

/** Code that needs no invokedynamic, so that it still links when its version is lowered. */
class Classic {
    static class Numbers {
        static final long BIG = 1L << 40;
        static final String NAME = "numbers";
        private long total;
        private double[] samples;

        double mix(int i, long l, float f, byte b) {
            long before = total++;
            samples[i] += l > BIG ? f * 1.5f : (short) (b << 3);
            return (samples[0] = before % l) < -f ? (char) i : 2.5;
        }

        static int classify(int key) {
            switch (key) {
                case 1: key += 1000;
                case 2: return key;
                case 3: break;
            }
            switch (key) {
                case -5: return 0;
                case 70_000: return 1;
                default: return ~key;
            }
        }
    }

    static class Arrays {
        static Serializable fill(boolean[] flags, byte[] bytes, char[] text) {
            Object[][] grid = flags[0] ? new String[2][3] : new Integer[bytes[0]][];
            for (Object[] row : grid) {
                row[0] = row instanceof String[] ? text.clone() : new long[] {text[1]};
            }
            return flags.length > 1 ? grid : bytes;
        }
    }

    static class Protected extends FilterInputStream implements Cloneable {
        Protected(Protected other) {
            super(other == null ? null : other.in);
        }

        Object copy(Protected other) throws IOException {
            try (var source = other.in) {
                in = source;
                return other.clone();
            } catch (CloneNotSupportedException | IllegalStateException e) {
                throw new IOException(in == null ? "closed" : e.getMessage(), e);
            }
        }
    }

    static class Generic<T extends Comparable<T>> extends AbstractList<T> {
        private final List<T> items;

        Generic(List<T> items) {
            this.items = items.isEmpty() ? new ArrayList<>(items.size() > 1 ? 8 : 0) : items;
        }

        @Override
        public T get(int index) {
            T item = items.get(index + modCount);
            return item.compareTo(item) == 0 ? item : super.remove(index);
        }

        @Deprecated
        @Override
        public int size() {
            return new Object() {
                final int size = items.size();
            }.size;
        }
    }

    enum Level {
        LOW,
        HIGH {
            @Override
            Level next() {
                return LOW;
            }
        };

        Level next() {
            return values()[ordinal() + 1];
        }
    }
}

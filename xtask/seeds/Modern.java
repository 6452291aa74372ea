package seeds;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import java.lang.invoke.MethodHandle;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** The constants and attributes of recent class files. */
class Modern {
    @Retention(RetentionPolicy.RUNTIME)
    @Target({ElementType.TYPE_USE, ElementType.PARAMETER, ElementType.RECORD_COMPONENT})
    @interface Unit {
        String value() default "m";
    }

    sealed interface Shape permits Circle, Group {
        double area();

        default String describe() {
            return twice(this) > 1 ? "large " + label() : label();
        }

        private String label() {
            return toString();
        }

        static double twice(Shape shape) {
            return shape instanceof Circle circle ? circle.radius() : 2 * shape.area();
        }
    }

    record Circle(@Unit("cm") double radius) implements Shape {
        Circle {
            if (radius < 0) throw new IllegalArgumentException("radius " + radius);
        }

        public double area() {
            return Math.PI * radius * radius;
        }
    }

    record Group<S extends Shape>(List<@Unit S> parts, int copies) implements Shape {
        public double area() {
            return copies * parts.stream().mapToDouble(Shape::area).sum();
        }

        public String describe() {
            return Shape.super.describe();
        }
    }

    static class Dynamic {
        Supplier<List<String>> choose(String kind, MethodHandle handle) throws Throwable {
            long size = (long) handle.invokeExact(kind, 1);
            return switch (kind) {
                case "empty" -> ArrayList::new;
                case "own" -> () -> List.of(toString() + size);
                default -> List::of;
            };
        }
    }
}

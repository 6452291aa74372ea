package demo;

import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.annotation.ComponentScan;

/**
 * It names no component, so only the scan finds them. No class is a {@code Configuration}, since
 * Debian's build of Spring cannot generate subclasses.
 */
@ComponentScan
public class Main {
    public static void main(String[] arguments) {
        try (AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext(Main.class)) {
            context.getBean(Runnable.class).run();
        }
    }
}

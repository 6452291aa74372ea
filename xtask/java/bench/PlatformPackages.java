import java.lang.module.ModuleFinder;

/** Prints the internal name of every package of the JDK. */
public final class PlatformPackages {
    public static void main(String[] args) {
        ModuleFinder.ofSystem().findAll().stream()
                .flatMap(module -> module.descriptor().packages().stream())
                .forEach(name -> System.out.println(name.replace('.', '/')));
    }
}

import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;

/** The loaders of a deployment, with nothing loaded yet. */
final class LoaderTree {
    /** Hears of each class that the JVM records for a loader, as initiating or defining (JVMS 5.3). */
    interface Listener {
        void loaded(String name, String loader, String definer);
    }

    private final Plan plan;
    private final Archives archives;
    private final Listener listener;
    private final Map<String, Node> nodes = new HashMap<>();

    LoaderTree(Plan plan, Archives archives, Listener listener) {
        this.plan = plan;
        this.archives = archives;
        this.listener = listener;
        for (Plan.LoaderSpec spec : plan.loaders) {
            nodes.put(spec.name(), new Node(spec, nodes.get(spec.parent())));
        }
    }

    Node loader(String name) {
        return nodes.get(name);
    }

    Collection<Node> loaders() {
        return nodes.values();
    }

    final class Node extends ClassLoader {
        private final Node parent;
        private final boolean isChildFirst;

        private Node(Plan.LoaderSpec spec, Node parent) {
            super(spec.name(), getPlatformClassLoader());
            this.parent = parent;
            this.isChildFirst = spec.isChildFirst();
        }

        /** The copy that delegation leads to, or null. No generated class has the name of a platform class. */
        Plan.ClassFile find(String name) {
            Plan.ClassFile own = findOwn(name);
            Plan.ClassFile inherited = parent == null ? null : parent.find(name);
            return own != null && (isChildFirst || inherited == null) ? own : inherited;
        }

        private Plan.ClassFile findOwn(String name) {
            for (Plan.ClassFile file : plan.classes) {
                if (file.name().equals(name) && file.loader().equals(getName())) {
                    return file;
                }
            }
            return null;
        }

        @Override
        public Class<?> loadClass(String name) throws ClassNotFoundException {
            Plan.ClassFile file = find(name);
            if (file == null) {
                return getParent().loadClass(name);
            }
            try {
                Class<?> loaded = loader(file.loader()).defineOnce(file);
                tellListener(file);
                return loaded;
            } catch (LinkageError error) {
                // Only a constraint kept it from loading, so it counts towards the violation.
                if (Execution.violatesConstraint(error, name)) {
                    tellListener(file);
                }
                throw error;
            }
        }

        private void tellListener(Plan.ClassFile file) {
            listener.loaded(file.name(), file.loader(), file.loader());
            listener.loaded(file.name(), getName(), file.loader());
        }

        private Class<?> defineOnce(Plan.ClassFile file) {
            Class<?> defined = findLoadedClass(file.name());
            return defined != null ? defined : define(file.name(), archives.read(file.source()));
        }

        /** Gives this loader an empty public class of its own, whatever the name would find. */
        void defineEmpty(String name) throws IOException {
            ByteArrayOutputStream bytes = new ByteArrayOutputStream();
            DataOutputStream file = new DataOutputStream(bytes);
            file.writeLong(0xCAFEBABE_0000_0034L);
            file.writeShort(5);
            int utf8 = 1;
            for (String className : new String[] {name.replace('.', '/'), "java/lang/Object"}) {
                file.writeByte(1);
                file.writeUTF(className);
                file.writeByte(7);
                file.writeShort(utf8);
                utf8 += 2;
            }
            // The flags, this class and its superclass; then no interfaces, fields, methods or attributes.
            for (int item : new int[] {0x21, 2, 4, 0, 0, 0, 0}) {
                file.writeShort(item);
            }
            define(name, bytes.toByteArray());
        }

        private Class<?> define(String name, byte[] bytes) {
            return defineClass(name, bytes, 0, bytes.length);
        }
    }
}

package io.headgate.solvers.internal;

import java.lang.reflect.Method;

/**
 * Finds the module of the Vector API. Ask before touching a class that uses it.
 *
 * <p>A JVM that is started with {@code --add-modules jdk.incubator.vector} has it, and prints a warning that no option
 * turns off. One that exports {@code java.base/jdk.internal.module}, as the manifest of {@code headgate.jar} has it do,
 * can load the module later, without a word and at the same speed.
 */
public final class VectorModule {
    private static final String NAME = "jdk.incubator.vector";
    private static final boolean AVAILABLE = ModuleLayer.boot().findModule(NAME).isPresent() || load();

    private VectorModule() {}

    public static boolean isAvailable() {
        return AVAILABLE;
    }

    private static boolean load() {
        try {
            Method loadModule = Class.forName("jdk.internal.module.Modules").getMethod("loadModule", String.class);
            // A solver in a named module would not read it.
            return loadModule.invoke(null, NAME) instanceof Module module
                    && VectorModule.class.getModule().canRead(module);
        } catch (ReflectiveOperationException e) {
            // There is no export, or this JDK lacks the method or the module. The plain loops then do the work.
            return false;
        }
    }
}

package io.headgate.solvers.internal;

import com.google.ortools.Loader;
import com.google.ortools.linearsolver.MPSolver;
import java.util.function.Consumer;

/** Whether OR-Tools' native library loads in this process. It is tried once, and a failure is logged once. */
public final class OrTools {
    private static final boolean AVAILABLE = loads(
            OrTools::load,
            warning -> System.getLogger(OrTools.class.getName()).log(System.Logger.Level.WARNING, warning));

    private OrTools() {}

    /** If it is not, ojAlgo solves the linear and integer programs. */
    public static boolean isAvailable() {
        return AVAILABLE;
    }

    /** The name, for a result, of the library that solves the linear and integer programs. */
    public static String libraryInUse() {
        return AVAILABLE ? "or-tools" : "ojalgo";
    }

    static boolean loads(Runnable load, Consumer<String> warn) {
        try {
            load.run();
            return true;
        } catch (LinkageError | RuntimeException e) {
            warn.accept("OR-Tools did not load (" + e + (e.getCause() == null ? "" : ", caused by " + e.getCause())
                    + "), so ojAlgo solves the linear and integer programs, several times more slowly."
                    + " Check that the OR-Tools jar for this platform is on the class path, and that java.io.tmpdir"
                    + " can be written to and allows programs to run.");
            return false;
        }
    }

    private static void load() {
        Loader.loadNativeLibraries();
        // The loader hides a failure, which shows on the first native call.
        MPSolver.createSolver("GLOP").delete();
        MPSolver.createSolver("SCIP").delete();
    }
}

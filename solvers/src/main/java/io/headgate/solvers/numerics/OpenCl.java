package io.headgate.solvers.numerics;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.headgate.solvers.InvalidModelException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.IntBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.lwjgl.BufferUtils;
import org.lwjgl.PointerBuffer;
import org.lwjgl.opencl.CL10;
import org.lwjgl.system.Configuration;
import org.lwjgl.system.Platform;

/** One program on an OpenCL device, with its buffers and kernels. Every kernel takes three integers and then all the buffers. */
public final class OpenCl implements AutoCloseable {
    /** One size for every launch, since some drivers compile a kernel anew for each. */
    private static final int GROUP = 64;

    private final IntBuffer error = BufferUtils.createIntBuffer(1);
    private final int[] status = {0};
    private final PointerBuffer items = BufferUtils.createPointerBuffer(1);
    private final PointerBuffer group = BufferUtils.createPointerBuffer(1).put(0, GROUP);
    private final Deque<Runnable> releases = new ArrayDeque<>();
    private final List<Long> buffers = new ArrayList<>();
    private final Map<String, Long> kernels = new HashMap<>();
    private final long context;
    private final long queue;
    private final long program;

    /** Takes a GPU if there is one with double precision, and else any such device. */
    public OpenCl(String source) {
        long device = device();
        try {
            context = kept(CL10.clCreateContext(null, device, null, 0, error), CL10::clReleaseContext);
            queue = kept(CL10.clCreateCommandQueue(context, device, 0, error), CL10::clReleaseCommandQueue);
            program = kept(CL10.clCreateProgramWithSource(context, source, error), CL10::clReleaseProgram);
            check(CL10.clBuildProgram(program, device, "", null, 0));
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    private static synchronized long device() {
        try {
            if (Platform.get() == Platform.LINUX && Configuration.OPENCL_LIBRARY_NAME.get() == null) {
                // The name without a version comes only with development packages.
                Configuration.OPENCL_LIBRARY_NAME.set("libOpenCL.so.1");
            }
            // LWJGL would print advice for programmers before the message for users.
            Configuration.DEBUG_STREAM.set(new PrintStream(OutputStream.nullOutputStream(), false, UTF_8));
            List<Long> platforms = listed((into, count) -> CL10.clGetPlatformIDs(into, count));
            return LongStream.of(CL10.CL_DEVICE_TYPE_GPU, CL10.CL_DEVICE_TYPE_ALL)
                    .boxed()
                    .flatMap(type -> platforms.stream()
                            .flatMap(platform ->
                                    listed((into, count) -> CL10.clGetDeviceIDs(platform, type, into, count)).stream()))
                    .filter(OpenCl::hasDoubles)
                    .findFirst()
                    .orElseThrow(() -> absent("none of the " + platforms.size()
                            + " OpenCL platforms has a device with double precision."));
        } catch (LinkageError | IllegalStateException e) {
            throw absent("OpenCL's library does not load.");
        }
    }

    private static InvalidModelException absent(String cause) {
        return new InvalidModelException(
                "device",
                cause,
                "Install your GPU's OpenCL driver, or PoCL to try it on the CPU, or solve without OpenCL.");
    }

    private static List<Long> listed(BiConsumer<PointerBuffer, IntBuffer> query) {
        PointerBuffer found = BufferUtils.createPointerBuffer(32);
        IntBuffer count = BufferUtils.createIntBuffer(1);
        query.accept(found, count);
        return IntStream.range(0, Math.min(found.capacity(), count.get(0)))
                .mapToObj(found::get)
                .toList();
    }

    private static boolean hasDoubles(long device) {
        int[] width = {0};
        return CL10.clGetDeviceInfo(device, CL10.CL_DEVICE_PREFERRED_VECTOR_WIDTH_DOUBLE, width, null)
                        == CL10.CL_SUCCESS
                && width[0] > 0;
    }

    private long kept(long handle, LongConsumer release) {
        check(error.get(0) | status[0]);
        releases.push(() -> release.accept(handle));
        return handle;
    }

    private static void check(int status) {
        if (status != CL10.CL_SUCCESS) {
            throw new ArithmeticException(
                    "The OpenCL device failed with error " + status + ". Check its driver and its memory.");
        }
    }

    /** Adds the next buffer. None may be empty, so each has a spare entry. */
    public void add(int[] values) {
        buffers.add(kept(
                CL10.clCreateBuffer(
                        context, CL10.CL_MEM_COPY_HOST_PTR, Arrays.copyOf(values, values.length + 1), status),
                CL10::clReleaseMemObject));
    }

    /** Adds the next buffer, with a spare entry so that it is never empty, and returns its handle. */
    public long add(double[] values) {
        buffers.add(kept(
                CL10.clCreateBuffer(
                        context, CL10.CL_MEM_COPY_HOST_PTR, Arrays.copyOf(values, values.length + 1), status),
                CL10::clReleaseMemObject));
        return buffers.get(buffers.size() - 1);
    }

    public void write(long buffer, double[] values) {
        check(
                values.length == 0
                        ? CL10.CL_SUCCESS
                        : CL10.clEnqueueWriteBuffer(queue, buffer, true, 0, values, null, null));
    }

    /** Waits for all that was launched. */
    public void read(long buffer, double[] into) {
        check(into.length == 0 ? CL10.CL_SUCCESS : CL10.clEnqueueReadBuffer(queue, buffer, true, 0, into, null, null));
    }

    /** Queues {@code count} times {@code width} work items, and does not wait. */
    public void launch(String name, int first, int count, int width) {
        long kernel = kernels.computeIfAbsent(name, this::kernel);
        check(CL10.clSetKernelArg1i(kernel, 0, first)
                | CL10.clSetKernelArg1i(kernel, 1, count)
                | CL10.clSetKernelArg1i(kernel, 2, width));
        check(CL10.clEnqueueNDRangeKernel(
                queue, kernel, 1, null, items.put(0, ((long) count * width / GROUP + 1) * GROUP), group, null, null));
    }

    private long kernel(String name) {
        long kernel = kept(CL10.clCreateKernel(program, name, error), CL10::clReleaseKernel);
        for (int i = 0; i < buffers.size(); i++) {
            check(CL10.clSetKernelArg1p(kernel, 3 + i, buffers.get(i)));
        }
        return kernel;
    }

    @Override
    public void close() {
        while (!releases.isEmpty()) {
            releases.pop().run();
        }
    }
}

package io.headgate.connectors;

import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;

/** Stands before Mosquitto, and makes it a broker that knows only MQTT 3.1.1 and hangs up on any subscription. */
final class OlderBroker implements AutoCloseable {
    private static final int CONNECT = 1;
    private static final int SUBSCRIBE = 8;
    private static final int VERSION_PLACE = 6;
    private static final byte[] UNACCEPTABLE_VERSION = {0x20, 2, 0, 1};

    private final ServerSocket server = new ServerSocket(0, 5, InetAddress.getLoopbackAddress());

    private interface Work {
        void run() throws IOException;
    }

    OlderBroker(int brokerPort) throws IOException {
        inBackground(() -> {
            while (!server.isClosed()) {
                Socket client = server.accept();
                inBackground(() -> serve(client, brokerPort));
            }
        });
    }

    int port() {
        return server.getLocalPort();
    }

    private static void serve(Socket client, int brokerPort) throws IOException {
        try (client;
                Socket broker = new Socket(InetAddress.getLoopbackAddress(), brokerPort)) {
            inBackground(() -> broker.getInputStream().transferTo(client.getOutputStream()));
            DataInputStream in = new DataInputStream(client.getInputStream());
            while (true) {
                ByteArrayOutputStream packet = new ByteArrayOutputStream();
                int first = in.readUnsignedByte();
                packet.write(first);
                int length = 0;
                int digit = 0x80;
                for (int shift = 0; digit >= 0x80; shift += 7) {
                    digit = in.readUnsignedByte();
                    packet.write(digit);
                    length |= (digit & 0x7F) << shift;
                }
                byte[] body = in.readNBytes(length);
                if (first >> 4 == CONNECT && body[VERSION_PLACE] == 5) {
                    client.getOutputStream().write(UNACCEPTABLE_VERSION);
                    return;
                }
                if (first >> 4 == SUBSCRIBE) {
                    return;
                }
                packet.write(body);
                packet.writeTo(broker.getOutputStream());
            }
        }
    }

    private static void inBackground(Work work) {
        Thread thread = new Thread(() -> {
            try {
                work.run();
            } catch (IOException e) {
                // A socket that closes ends its thread.
            }
        });
        thread.setDaemon(true);
        thread.start();
    }

    @Override
    public void close() throws IOException {
        server.close();
    }
}

package io.headgate.app.network;

import io.headgate.app.site.layout.Sensor;
import io.headgate.solvers.network.Network;

/** A tank of the site file, with its gauge. */
record TankAsset(Network.Tank tank, Sensor sensor) {
    String id() {
        return tank.id();
    }

    double range() {
        return tank.maxVolume() - tank.minVolume();
    }
}

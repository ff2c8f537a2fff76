package io.headgate.app.pumping;

import java.util.Map;

/**
 * What plans allow for the model's recent error.
 *
 * @param levels by the model's id of each tank: metres to keep from its reserve and its top
 * @param pressure metres to keep above each least pressure
 * @param demand by zone: the share by which high and low demand differ from the forecast
 */
public record Margins(Map<String, Double> levels, double pressure, Map<String, Double> demand) {}

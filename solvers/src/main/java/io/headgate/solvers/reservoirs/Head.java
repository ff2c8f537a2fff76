package io.headgate.solvers.reservoirs;

import io.headgate.solvers.InvalidModelException;
import io.headgate.solvers.Wording;
import java.util.List;

/**
 * Makes a release's power proportional to its head: the level of its reservoir less the tailwater's. Levels are in m.
 *
 * @param levelCurve the reservoir's, from the bottom up. Straight lines join the points and continue past the ends.
 * @param ratedHead the head at which the release's power curve holds
 */
public record Head(List<Point> levelCurve, double tailwaterLevel, double ratedHead) {
    /** The solver needs a continuous slope, so a parabola rounds each corner over this share of its shorter side. */
    private static final double CORNER_SHARE = 0.02;

    public record Point(double level, double volume) {}

    /** The head as a share of the rated head, with its first and second derivatives by volume. */
    record Share(double value, double slope, double bend) {}

    /**
     * Copies the curve.
     *
     * @throws InvalidModelException if the curve does not rise, or the rated head is not positive
     */
    public Head {
        levelCurve = List.copyOf(levelCurve);
        boolean rises = levelCurve.size() >= 2;
        for (int i = 1; i < levelCurve.size(); i++) {
            double slope = slope(levelCurve, i - 1);
            rises &= levelCurve.get(i).volume() > levelCurve.get(i - 1).volume() && slope > 0 && Double.isFinite(slope);
        }
        if (!rises) {
            throw new InvalidModelException(
                    "levelCurve",
                    "the levelCurve does not rise through two points or more.",
                    "List [level, volume] pairs from the bottom up.");
        }
        if (!(ratedHead > 0 && Double.isFinite(ratedHead + tailwaterLevel))) {
            throw new InvalidModelException(
                    "ratedHead",
                    "ratedHead is " + Wording.number(ratedHead) + ", over a tailwaterLevel of "
                            + Wording.number(tailwaterLevel) + ".",
                    "Give the head in m at which the power curve holds, above 0.");
        }
    }

    /** The head in m while the reservoir holds this volume. It is 0 at the tailwater's level and below. */
    public double at(double volume) {
        return ratedHead * share(volume).value();
    }

    Share share(double volume) {
        int below = 0;
        for (int above = levelCurve.size() - 1; above - below > 1; ) {
            int middle = (below + above) >>> 1;
            if (levelCurve.get(middle).volume() <= volume) {
                below = middle;
            } else {
                above = middle;
            }
        }
        double slope = slope(levelCurve, below);
        double past = volume - levelCurve.get(below).volume();
        double head = levelCurve.get(below).level() + slope * past - tailwaterLevel;
        double bend = 0;
        int corner = past < width(below) / 2 ? below : below + 1;
        if (corner > 0 && corner < levelCurve.size() - 1) {
            double reach = CORNER_SHARE * Math.min(width(corner - 1), width(corner));
            double inside = reach - Math.abs(volume - levelCurve.get(corner).volume());
            if (inside > 0) {
                bend = (slope(levelCurve, corner) - slope(levelCurve, corner - 1)) / (2 * reach);
                head += bend * inside * inside / 2;
                slope += (corner == below ? -bend : bend) * inside;
            }
        }
        return head <= 0 ? new Share(0, 0, 0) : new Share(head / ratedHead, slope / ratedHead, bend / ratedHead);
    }

    private double width(int side) {
        return levelCurve.get(side + 1).volume() - levelCurve.get(side).volume();
    }

    private static double slope(List<Point> curve, int side) {
        Point from = curve.get(side);
        Point to = curve.get(side + 1);
        return (to.level() - from.level()) / (to.volume() - from.volume());
    }
}

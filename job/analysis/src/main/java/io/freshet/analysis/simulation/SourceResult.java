package io.freshet.analysis.simulation;

/**
 * How one source fared.
 *
 * @param meanCost its cost averaged over all slots of the run, so that the sources' add up
 * @param meanAge its age averaged over the {@code slotsPresent} in which it counted
 */
public record SourceResult(
    String cell,
    String id,
    double meanCost,
    double meanAge,
    long slotsPresent,
    long polls,
    long delivered) {}

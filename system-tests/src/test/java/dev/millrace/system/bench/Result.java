package dev.millrace.system.bench;

/**
 * One run.
 *
 * @param figure rows a second, or a latency in milliseconds
 * @param startUp seconds from the start of the process to the first row
 */
record Result(double figure, double startUp, double peakMegabytes) {
    Result withFigure(double other) {
        return new Result(other, startUp, peakMegabytes);
    }
}

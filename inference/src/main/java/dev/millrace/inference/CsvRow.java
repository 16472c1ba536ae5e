package dev.millrace.inference;

import java.util.List;

/**
 * A row of a CSV file, as one delimiter cuts it.
 *
 * @param cells without the space around them; none if the row's quoting is broken
 */
record CsvRow(long line, String text, List<String> cells) {
    int width() {
        return cells.size();
    }

    /** Its width without the empty cells at its end. */
    int filledWidth() {
        int width = width();
        while (width > 0 && cells.get(width - 1).isEmpty()) {
            width--;
        }
        return width;
    }

    long values() {
        return cells.stream().filter(cell -> !cell.isEmpty()).count();
    }

    String cell(int column) {
        return column < width() ? cells.get(column) : "";
    }

    boolean hasQuotedCell(char delimiter) {
        return text.startsWith("\"") || text.contains(delimiter + "\"");
    }

    /** Whether the parser takes a row of this width under that header. */
    boolean fits(CsvRow header) {
        return width() > 0 && filledWidth() <= header.width() && width() >= header.filledWidth();
    }
}

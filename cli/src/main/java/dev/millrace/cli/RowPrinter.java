package dev.millrace.cli;

import static java.util.stream.Collectors.joining;

import dev.millrace.schemas.field.Column;
import dev.millrace.schemas.field.Json;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Prints rows as JSON Lines, or as a table. A table's widths come from its first rows, so that any number can follow. */
final class RowPrinter implements AutoCloseable {
    private static final int ROWS_TO_MEASURE = 1000;
    private static final int WIDEST_PADDING = 60;

    private final List<Column> columns;
    private final boolean json;
    private final int[] widths;
    private final boolean[] numeric;
    private final List<List<String>> waiting = new ArrayList<>();
    private long rows;

    RowPrinter(List<Column> columns, boolean json) {
        this.columns = columns;
        this.json = json;
        this.widths =
                columns.stream().mapToInt(column -> column.name().length()).toArray();
        this.numeric = new boolean[columns.size()];
    }

    /** False once the output has been closed, as by {@code head}. */
    boolean isRead() {
        return rows % ROWS_TO_MEASURE != 0 || !Terminal.OUT.checkError();
    }

    void add(@Nullable Object... values) {
        rows++;
        if (json) {
            Terminal.OUT.println(Json.write(out -> {
                Json.writeColumns(out.writeStartObject(), columns, values);
                out.writeEndObject();
            }));
            return;
        }
        List<String> cells = Arrays.stream(values).map(RowPrinter::text).toList();
        if (rows > ROWS_TO_MEASURE) {
            print(cells);
            return;
        }
        for (int i = 0; i < widths.length; i++) {
            widths[i] =
                    Math.max(widths[i], Math.min(WIDEST_PADDING, cells.get(i).length()));
            numeric[i] |= values[i] instanceof Number;
        }
        waiting.add(cells);
        if (rows == ROWS_TO_MEASURE) {
            printWaiting();
        }
    }

    private static String text(@Nullable Object value) {
        return value == null
                ? ""
                : Terminal.harmless(value instanceof BigDecimal decimal ? decimal.toPlainString() : value.toString());
    }

    private void printWaiting() {
        print(columns.stream().map(column -> text(column.name())).toList());
        print(Arrays.stream(widths).mapToObj("-"::repeat).toList());
        waiting.forEach(this::print);
    }

    private void print(List<String> cells) {
        Terminal.OUT.println(IntStream.range(0, widths.length)
                .mapToObj(i -> {
                    String padding =
                            " ".repeat(Math.max(0, widths[i] - cells.get(i).length()));
                    return numeric[i] ? padding + cells.get(i) : cells.get(i) + padding;
                })
                .collect(joining("  "))
                .stripTrailing());
    }

    @Override
    public void close() {
        if (!json && rows < ROWS_TO_MEASURE) {
            printWaiting();
        }
        Terminal.OUT.flush();
    }
}

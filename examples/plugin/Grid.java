import dev.millrace.api.Key;
import dev.millrace.api.Lookup;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Names the grid square that a position is in. A real lookup would ask a geocoder, a cache or a model here. */
public final class Grid implements Lookup.Blocking {
    private double degrees;

    @Override
    public void open(Map<String, String> settings) {
        degrees = Double.parseDouble(settings.getOrDefault("degrees", "1"));
    }

    @Override
    public Map<Key, Map<String, Object>> find(List<Key> keys) {
        Map<Key, Map<String, Object>> found = new HashMap<>();
        for (Key key : keys) {
            long row = (long) Math.floor((Double) key.values().get(0) / degrees);
            long column = (long) Math.floor((Double) key.values().get(1) / degrees);
            found.put(key, Map.of("square", row + "/" + column));
        }
        return found;
    }
}

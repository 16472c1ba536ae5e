package dev.millrace.processor.streams;

import dev.millrace.schemas.ByteSize;
import dev.millrace.schemas.MillraceException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.apache.kafka.streams.state.RocksDBConfigSetter;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.Cache;
import org.rocksdb.LRUCache;
import org.rocksdb.NativeLibraryLoader;
import org.rocksdb.Options;

/** Keeps RocksDB's memory small, as the hot keys are on the heap. Public only because Streams makes it by reflection. */
public final class RocksDbSettings implements RocksDBConfigSetter {
    private final Cache cache = new LRUCache(ByteSize.megabytes(8).bytes());

    /** Unpacks the native library to a fixed place. Left to itself, RocksDB leaves a copy behind at every crash. */
    static void loadLibraryInto(Path directory) {
        try {
            NativeLibraryLoader.getInstance().loadLibrary(directory.toString());
        } catch (IOException e) {
            throw MillraceException.cannot("unpack RocksDB into " + directory, e);
        }
    }

    @Override
    public void setConfig(String store, Options options, Map<String, Object> settings) {
        options.setTableFormatConfig(((BlockBasedTableConfig) options.tableFormatConfig()).setBlockCache(cache));
        options.setWriteBufferSize(ByteSize.megabytes(8).bytes());
    }

    @Override
    public void close(String store, Options options) {
        cache.close();
    }
}

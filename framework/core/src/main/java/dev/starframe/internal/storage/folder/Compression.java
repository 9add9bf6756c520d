package dev.starframe.internal.storage.folder;

import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.HexFormat;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;
import net.jpountz.lz4.LZ4FrameInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.lz4.FramedLZ4CompressorInputStream;
import org.apache.commons.io.input.ProxyInputStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.io.compress.CompressionCodec;
import org.apache.hadoop.io.compress.CompressionCodecFactory;

/**
 * Knows the formats of the {@code gzip}, {@code zstd} and {@code lz4} commands by their first
 * bytes, and Hadoop's by name.
 */
final class Compression {
  private static final int START = 5;
  private static final int BUFFER = 1 << 16;
  private static final int INDEPENDENT_BLOCKS = 0x20;
  private static final Pattern PLAIN_NAME = Pattern.compile(".*\\.(csv|tsv|txt|jsonl?)");

  private Compression() {}

  /** Decompressors tell of damage in many ways, unchecked ones too. */
  private static final class Unpacked extends ProxyInputStream {
    Unpacked(InputStream content) {
      super(content);
    }

    @Override
    public int read(byte[] bytes, int start, int count) throws IOException {
      try {
        return in.read(bytes, start, count);
      } catch (EOFException e) {
        throw e;
      } catch (IOException | RuntimeException e) {
        throw new IOException("its compression is broken, or it ends too soon", e);
      }
    }
  }

  /**
   * Zstd misses the cut in a file of several frames unless new bytes come after the last whole one.
   */
  private static InputStream withLastByteApart(FSDataInputStream raw, long length) {
    return new ProxyInputStream(raw) {
      @Override
      public int read(byte[] bytes, int start, int count) throws IOException {
        return raw.read(
            bytes, start, (int) Math.min(count, Math.max(1, length - 1 - raw.getPos())));
      }
    };
  }

  /**
   * Hadoop takes a block that is cut off for the end of the file. It reads only a block's content
   * in bulk.
   */
  private static InputStream inWholeBlocks(FSDataInputStream raw) {
    return new ProxyInputStream(raw) {
      @Override
      public int read(byte[] bytes, int start, int count) throws IOException {
        int read = raw.read(bytes, start, count);
        if (read < 0) {
          throw new IOException("a block is cut off");
        }
        return read;
      }
    };
  }

  /** The content of a file. If it is not compressed, that is the same stream. */
  static InputStream opened(FSDataInputStream raw, DataFile file, Configuration configuration)
      throws IOException {
    InputStream content = content(raw, file, configuration);
    return content instanceof FSDataInputStream ? content : new Unpacked(content);
  }

  private static InputStream content(
      FSDataInputStream raw, DataFile file, Configuration configuration) throws IOException {
    String path = file.path();
    byte[] first = raw.readNBytes(START);
    raw.seek(0);
    String start = HexFormat.of().formatHex(first);
    if (start.startsWith("1f8b")) {
      return new GZIPInputStream(raw, BUFFER);
    }
    if (start.startsWith("28b52ffd") || start.startsWith("502a4d18")) {
      return new ZstdInputStreamNoFinalizer(withLastByteApart(raw, file.length()));
    }
    if (start.startsWith("04224d18") && first.length == START) {
      // The faster reader cannot follow blocks that refer to earlier ones, as Python writes them.
      return (first[START - 1] & INDEPENDENT_BLOCKS) != 0
          ? new LZ4FrameInputStream(raw)
          : new FramedLZ4CompressorInputStream(new BufferedInputStream(raw, BUFFER), true);
    }
    // The reader of Hadoop 3.3.4 overruns a buffer that is partly filled.
    if (path.endsWith(".bz2")) {
      return new BZip2CompressorInputStream(new BufferedInputStream(raw, BUFFER), true);
    }
    CompressionCodec codec =
        PLAIN_NAME.matcher(path).matches()
            ? null
            : new CompressionCodecFactory(configuration).getCodec(new Path(path));
    if (codec == null) {
      return raw;
    }
    boolean inBlocks = path.matches(".*\\.(lz4|snappy)");
    // Hadoop takes the first bytes of its blocks for a size, and reserves that much memory.
    if (path.endsWith(".zst") || (inBlocks && first.length > 0 && first[0] != 0)) {
      throw new IOException("it is not compressed as its name says");
    }
    return codec.createInputStream(inBlocks ? inWholeBlocks(raw) : raw);
  }
}

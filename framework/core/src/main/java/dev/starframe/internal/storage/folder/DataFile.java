package dev.starframe.internal.storage.folder;

import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.util.zip.GZIPInputStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.io.compress.CompressionCodec;
import org.apache.hadoop.io.compress.CompressionCodecFactory;
import org.jspecify.annotations.Nullable;

/**
 * A file of a source.
 *
 * @param folders the path from the source's folder to the file's
 */
public record DataFile(String path, long length, String folders) implements Serializable {
  private static final int GZIP_MAGIC = 0x1F8B;

  /** The last dot of its name and what follows, or nothing. */
  public String extension() {
    int dot = path.lastIndexOf('.');
    return dot > path.lastIndexOf('/') ? path.substring(dot) : "";
  }

  /** Its folders, down to the last that names a partition. */
  public String partition() {
    return folders.substring(
        0, folders.contains("=") ? folders.indexOf('/', folders.lastIndexOf('=')) + 1 : 0);
  }

  /** Whether the bytes must be read from the start. */
  public boolean isCompressed(Configuration configuration) throws IOException {
    return codec(configuration) != null || isGzip(configuration);
  }

  /** The content, decompressed, from an offset in it. */
  public InputStream open(Configuration configuration, long offset) throws IOException {
    boolean gzip = isGzip(configuration);
    CompressionCodec codec = codec(configuration);
    FSDataInputStream raw = raw(configuration);
    try {
      if (!gzip && codec == null) {
        raw.seek(offset);
        return raw;
      }
      InputStream content =
          codec == null || gzip ? new GZIPInputStream(raw, 1 << 16) : codec.createInputStream(raw);
      content.skipNBytes(offset);
      return content;
    } catch (IOException | RuntimeException e) {
      raw.close();
      throw e;
    }
  }

  private boolean isGzip(Configuration configuration) throws IOException {
    try (FSDataInputStream raw = raw(configuration)) {
      return length > 2 && raw.readUnsignedShort() == GZIP_MAGIC;
    }
  }

  private @Nullable CompressionCodec codec(Configuration configuration) {
    return path.endsWith(".csv")
        ? null
        : new CompressionCodecFactory(configuration).getCodec(new Path(path));
  }

  private FSDataInputStream raw(Configuration configuration) throws IOException {
    return Hadoop.fileSystem(new Path(path), configuration).open(new Path(path));
  }

  @Override
  public String toString() {
    return Hadoop.shown(path).replaceFirst("^file:", "");
  }
}

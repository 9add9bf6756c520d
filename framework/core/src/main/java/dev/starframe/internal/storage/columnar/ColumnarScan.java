package dev.starframe.internal.storage.columnar;

import static org.apache.spark.sql.functions.lit;

import dev.starframe.internal.plan.SourceRelation;
import dev.starframe.internal.row.WireFormat;
import dev.starframe.internal.source.SizeEstimate;
import dev.starframe.internal.spark.SparkUtil;
import dev.starframe.internal.storage.file.DataFile;
import dev.starframe.internal.storage.file.ExistingFileSchema;
import dev.starframe.internal.storage.file.FileAccess;
import dev.starframe.internal.storage.file.FileListing;
import dev.starframe.internal.storage.file.FileSplitValidator;
import dev.starframe.internal.storage.file.Glob;
import dev.starframe.internal.storage.partition.FilePartitionValues;
import dev.starframe.internal.storage.text.value.ReadOptions;
import dev.starframe.internal.term.SchemaMapping;
import dev.starframe.internal.util.Names;
import dev.starframe.internal.util.Passwords;
import dev.starframe.schema.Field;
import dev.starframe.schema.Tag;
import io.vavr.Lazy;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import io.vavr.control.Try;
import java.net.URI;
import java.util.HashMap;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructType;

/**
 * Builds the Spark scan of Parquet or ORC files. A scan needs one schema and one folder structure,
 * so files that differ are read in groups, and each group is converted to the record's columns.
 *
 * @param validator is created lazily, because a Connect client lacks the classes that it needs
 */
record ColumnarScan(
    SparkSession spark,
    ColumnarFormat format,
    Tag<?> tag,
    String location,
    ReadOptions options,
    Supplier<FileSplitValidator> validator,
    FileSelection extent) {
  /** How many of the location's files Spark is asked to read. */
  enum FileSelection {
    ALL,
    SOME_PARTITIONS,
    /** No files are read, because only their schema is being checked. */
    NONE
  }

  ColumnarScan with(FileSelection other) {
    return new ColumnarScan(spark, format, tag, location, options, validator, other);
  }

  /** What files must have in common to be read in one scan. */
  private record FileGroup(
      StoredType.Struct columns,
      Seq<String> nanosColumns,
      PartitionColumns.FolderStructure folders) {}

  private record GroupedFiles(FileGroup key, Seq<DataFile> files) {}

  private record FileWithFooter(DataFile file, FileFooter footer) {}

  private record SchemaKey(StoredType.Struct columns, Seq<String> allNullColumns) {}

  static SourceRelation read(
      SparkSession spark,
      ColumnarFormat format,
      Tag<?> tag,
      String location,
      Seq<DataFile> listed) {
    var scan =
        new ColumnarScan(
            spark,
            format,
            tag,
            location,
            FilePartitionValues.options(ReadOptions.NONE, spark),
            Lazy.of(() -> new FileSplitValidator(spark)),
            FileSelection.ALL);
    Seq<DataFile> files = withoutEmpty(listed);
    if (!ColumnarMetadata.of(spark, format).readsFooters()
        || !FilePartitionValues.canPrune(tag, files)) {
      FileListing.requireFinished(location, files);
      return files.isEmpty()
          ? SourceRelation.empty(spark, tag, scan.displayName())
          : scan.readAll(files, scan.footers(files));
    }
    boolean areFew =
        files.size() <= 2 * ExistingFileSchema.sample(files).size()
            && !files.exists(file -> FileListing.isUnfinished(location, file));
    return Option.when(areFew, () -> Try.of(() -> scan.footers(files)).toOption())
        .flatMap(footers -> footers)
        .map(footers -> scan.readAll(files, footers))
        .getOrElse(() -> new PartitionedScan(scan, files).source());
  }

  Seq<FileFooter> footers(Seq<DataFile> files) {
    return ColumnarMetadata.of(spark, format).footers(tag, files);
  }

  private SourceRelation readAll(Seq<DataFile> files, Seq<FileFooter> footers) {
    SourceRelation source = of(files, footers, new StoredType.Struct(Vector.empty()));
    Seq<PartitionColumns.FolderStructure> folders =
        files.distinctBy(DataFile::folder).map(PartitionColumns.FolderStructure::of);
    return FilePartitionValues.withPartitionIndex(
        source
            .withoutNullsIn(nonNullColumns(folders, footers))
            .withSize(() -> size(files, files, footers)),
        files,
        options,
        Option.none());
  }

  /** Estimates the size of all files from the footers of a sample. */
  static Option<SizeEstimate> size(Seq<DataFile> all, Seq<DataFile> some, Seq<FileFooter> footers) {
    long rows = footers.map(FileFooter::rows).sum().longValue();
    long bytes = some.map(DataFile::length).sum().longValue();
    double share = (double) bytes / all.map(DataFile::length).sum().longValue();
    return Option.when(
        rows >= 0, () -> new SizeEstimate(Math.round(rows / share), 1 + bytes / Math.max(1, rows)));
  }

  /** Returns the files' combined columns, and throws if they do not fit the record. */
  StoredType.Struct checkedSchema(Seq<DataFile> files, Seq<FileFooter> footers) {
    var unused = with(FileSelection.NONE).of(files, footers, new StoredType.Struct(Vector.empty()));
    return columnsOf(grouped(files, footers));
  }

  /** Reads the files. A column that only the folder's other files have is read as null. */
  SourceRelation of(
      Seq<DataFile> files, Seq<FileFooter> footers, StoredType.Struct otherFilesColumns) {
    Seq<GroupedFiles> groups = grouped(files, footers);
    StoredType.Struct allColumns = columnsOf(groups).withMissingFieldsOf(otherFilesColumns);
    Seq<SourceRelation> parts =
        groups.map(
            group ->
                read(
                    group.key(),
                    group.files(),
                    allColumns,
                    footers.head().otherColumns(),
                    groups.size() == 1));
    return parts.size() == 1
        ? parts.head()
        : SourceRelation.of(
            tag,
            displayName(),
            SparkUtil.reduceBalanced(parts.map(this::numbered), Dataset::union),
            numberedColumns());
  }

  private static StoredType.Struct columnsOf(Seq<GroupedFiles> groups) {
    return groups
        .map(group -> group.key().columns().withMissingFieldsOf(group.key().folders().columns()))
        .reduce(StoredType.Struct::withMissingFieldsOf);
  }

  /** Drops the empty files that Hive leaves for buckets without rows. */
  static Seq<DataFile> withoutEmpty(Seq<DataFile> files) {
    return files.filter(file -> file.length() > 0 || file.extension().equals(".parquet"));
  }

  /** Whether the dataset's input files include all needed files and only allowed ones. */
  static boolean hasInputFiles(Dataset<Row> rows, Seq<DataFile> needed, Seq<DataFile> allowed) {
    Set<String> listed =
        Vector.of(rows.inputFiles()).map(file -> new Path(URI.create(file)).toString()).toJavaSet();
    return listed.containsAll(withoutEmpty(needed).map(DataFile::path).toJavaSet())
        && withoutEmpty(allowed).map(DataFile::path).toJavaSet().containsAll(listed);
  }

  /**
   * Returns the columns that have no null in any file and are not partition columns, whose folders
   * could supply one.
   */
  private static Seq<String> nonNullColumns(
      Seq<PartitionColumns.FolderStructure> folders, Seq<FileFooter> footers) {
    return footers
        .map(FileFooter::nonNullColumns)
        .distinct()
        .map(names -> names.map(Names::normalized))
        .reduce(Seq::retainAll)
        .removeAll(folders.flatMap(PartitionColumns.FolderStructure::names).map(Names::normalized));
  }

  String displayName() {
    return Passwords.redacted(location);
  }

  private Seq<GroupedFiles> grouped(Seq<DataFile> files, Seq<FileFooter> footers) {
    var schemas = new HashMap<SchemaKey, StoredType.Struct>();
    var structures = new HashMap<String, PartitionColumns.FolderStructure>();
    boolean hasRows = footers.exists(footer -> footer.rows() > 0);
    return files
        .zipWith(hasRows ? footers.map(FileFooter::untypedIfEmpty) : footers, FileWithFooter::new)
        .groupBy(
            it ->
                new FileGroup(
                    schemas.computeIfAbsent(
                        new SchemaKey(it.footer().columns(), it.footer().allNullColumns()),
                        unused -> withUntypedNullColumns(it.footer())),
                    it.footer().nanosColumns(),
                    structures.computeIfAbsent(
                        it.file().folder(),
                        unused -> PartitionColumns.FolderStructure.of(it.file()))))
        .iterator((key, members) -> new GroupedFiles(key, members.map(FileWithFooter::file)))
        .toVector();
  }

  /**
   * Ignores the type of an all-null column where it does not fit, because writers give such a
   * column an arbitrary type. A required column is treated likewise, so that its error names the
   * file.
   */
  private StoredType.Struct withUntypedNullColumns(FileFooter footer) {
    return new StoredType.Struct(
        footer
            .columns()
            .parts()
            .map(
                part ->
                    footer.allNullColumns().contains(part.name())
                            && SchemaMapping.field(tag, part.name())
                                .exists(
                                    field ->
                                        (!field.isOptional() && footer.rows() != 0)
                                            || !SchemaMapping.fits(
                                                part.storedType().logicalType(), field))
                        ? new StoredType.Part(part.name(), new StoredType.Nulls())
                        : part));
  }

  private SourceRelation read(
      FileGroup groupKey,
      Seq<DataFile> files,
      StoredType.Struct allColumns,
      Seq<String> others,
      boolean isOnlyGroup) {
    String shownFile = files.size() == 1 || !isOnlyGroup ? files.head().toString() : displayName();
    files
        .distinctBy(DataFile::root)
        .forEach(
            file ->
                FilePartitionValues.requireNoneOnlyInPath(
                    tag, file, groupKey.columns().parts().map(StoredType.Part::name)));
    var folders = new PartitionColumns(spark, tag, groupKey.folders(), files, options);
    for (StoredType.Part part :
        groupKey
            .columns()
            .parts()
            .filter(
                it ->
                    folders.supplies(it.name())
                        && !(it.storedType() instanceof StoredType.Nulls))) {
      Option<Field<?, ?>> declared = SchemaMapping.field(tag, part.name());
      if (declared.isDefined()) {
        Field<?, ?> field = declared.get();
        folders.requireSameValueInFiles(
            field,
            load(
                new StoredType.Struct(Vector.of(part)).readType(),
                PartitionColumns.FolderStructure.NONE,
                files,
                false),
            part.storedType()
                .convert(
                    SparkUtil.column(part.name()),
                    new StoredType.ColumnLocation(tag, field, shownFile)));
      }
    }
    Seq<StoredType.Part> own =
        groupKey
            .columns()
            .withMissingFieldsOf(allColumns)
            .parts()
            .filter(part -> !folders.supplies(part.name()));
    StructType readSchema =
        new StoredType.Struct(own.filter(part -> groupKey.columns().part(part.name()).isDefined()))
            .readType();
    Dataset<Row> scan = load(folders.addedTo(readSchema), groupKey.folders(), files, isOnlyGroup);
    Seq<Column> values =
        own.flatMap(
            part ->
                SchemaMapping.field(tag, part.name())
                    .map(
                        field ->
                            value(
                                part,
                                groupKey,
                                scan,
                                new StoredType.ColumnLocation(tag, field, shownFile))));
    // The undeclared columns are added only so that the error about a missing column can name them.
    Seq<Column> undeclared =
        own.map(StoredType.Part::name)
            .filter(name -> SchemaMapping.field(tag, name).isEmpty())
            .appendAll(others)
            .map(name -> lit(null).as(name));
    Dataset<Row> rows = scan.select(SparkUtil.array(values.appendAll(folders.values())));
    if (Vector.ofAll(tag.fields()).exists(field -> allColumns.part(field.name()).isEmpty())) {
      rows = rows.select(SparkUtil.array(undeclared.prepend(functions.col("*"))));
    }
    return SourceRelation.of(
        tag, displayName(), rows, SchemaMapping.columns(tag, rows.schema(), shownFile));
  }

  private Column value(
      StoredType.Part part,
      FileGroup groupKey,
      Dataset<Row> scan,
      StoredType.ColumnLocation column) {
    Column value = part.storedType().convert(SparkUtil.column(part.name()), column);
    if (groupKey.nanosColumns().contains(part.name())
        && !(part.storedType() instanceof StoredType.Nulls)) {
      value =
          validator
              .get()
              .validated(
                  value,
                  scan,
                  tag,
                  column.field(),
                  NanosTruncationCheck.of(format, part.name(), -1, column.field()));
    }
    if (part.storedType() instanceof StoredType.Nulls && !column.field().isOptional()) {
      value =
          SchemaMapping.required(
              value.cast(column.field().type().sparkType()),
              tag.name(),
              column.field().name(),
              " in " + column.file());
    }
    return value.as(part.name(), part.metadata());
  }

  /**
   * Spark lists a folder much faster than it checks a list of files, so the folder is tried first.
   * That is not done through Connect, where each action would list it again. The version option
   * prevents a cache of other files at the same path from serving this read.
   */
  private Dataset<Row> load(
      StructType schema,
      PartitionColumns.FolderStructure folders,
      Seq<DataFile> files,
      boolean isOnlyGroup) {
    if (extent == FileSelection.NONE) {
      return spark.createDataFrame(List.<Row>of(), schema);
    }
    Function<Seq<String>, Dataset<Row>> reading =
        paths ->
            folders
                .reader(
                    spark
                        .read()
                        .format(format.sparkName())
                        .schema(schema)
                        .option("ignoreMissingFiles", false)
                        .option("ignoreCorruptFiles", false)
                        .option("starframe.version", ListedFilesRead.versionOf(files).digest()))
                .load(paths.map(Glob::escaped).toJavaArray(String[]::new));

    Seq<String> roots =
        files
            .map(
                file ->
                    extent == FileSelection.ALL
                        ? folders.base().getOrElse(file.root())
                        : file.folder())
            .distinct();
    return Option.when(
            isOnlyGroup
                && FileAccess.of(spark).keepsListings()
                && files.size() > 1
                && roots.size() < files.size(),
            () ->
                Try.of(() -> reading.apply(roots))
                    .filter(rows -> hasInputFiles(rows, files, files))
                    .toOption())
        .flatMap(rows -> rows)
        .getOrElse(() -> reading.apply(files.map(DataFile::path)));
  }

  /** Selects the fields' values under the names of {@link #numberedColumns}. */
  Dataset<Row> numbered(SourceRelation part) {
    return part.rows()
        .select(
            SparkUtil.array(
                part.values().zipWithIndex((value, i) -> value.as(WireFormat.name(i)))));
  }

  Seq<Column> numberedColumns() {
    return Vector.range(0, tag.fields().size()).map(WireFormat::name).map(SparkUtil::column);
  }
}

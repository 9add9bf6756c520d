package dev.starframe.schema;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a {@code @Nullable} component that is newer than some of the stored data. A source reads it
 * as null from a file or table that lacks the column, and a sink adds the column to a table that
 * lacks it. Nothing else changes a table's schema.
 *
 * <pre>{@code
 * @Dimension record Product(@Key int productId, String category, @Added @Nullable String brand) {}
 * }</pre>
 */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target({ElementType.RECORD_COMPONENT, ElementType.METHOD})
public @interface Added {}

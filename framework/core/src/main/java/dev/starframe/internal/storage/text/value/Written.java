package dev.starframe.internal.storage.text.value;

import java.time.LocalDateTime;
import java.time.ZoneOffset;
import org.jspecify.annotations.Nullable;

/** A date and time as a text gives it, with the offset if it has one. */
record Written(LocalDateTime local, @Nullable ZoneOffset offset) {}

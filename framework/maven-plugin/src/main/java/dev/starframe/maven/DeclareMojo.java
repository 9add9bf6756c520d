package dev.starframe.maven;

import org.apache.maven.plugins.annotations.Mojo;
import org.apache.maven.plugins.annotations.ResolutionScope;

/** Writes the record declarations of existing tables. */
@Mojo(
    name = "declare",
    requiresProject = false,
    requiresDependencyResolution = ResolutionScope.TEST,
    threadSafe = true)
public final class DeclareMojo extends ToolMojo {
  @Override
  String command() {
    return "declare";
  }
}

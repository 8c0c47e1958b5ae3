package io.freshet.core.message;

/** A message that the job reads. */
public sealed interface InputMessage permits Tick, Receipt, SourceChange, EchoedCommand {
  String cell();
}

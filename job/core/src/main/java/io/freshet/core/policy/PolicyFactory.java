package io.freshet.core.policy;

import java.io.Serializable;

/** Makes the {@link Policy} of one shard. */
public interface PolicyFactory extends Serializable {
  Policy create(SourceTable sources);

  /** The heap that the policy's record of recent polls takes, for each unit of a cell's budget. */
  default long historyBytes() {
    return 0;
  }
}

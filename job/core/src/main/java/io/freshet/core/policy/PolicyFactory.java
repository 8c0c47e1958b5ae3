package io.freshet.core.policy;

import java.io.Serializable;

/** Makes the {@link Policy} of one shard. */
public interface PolicyFactory extends Serializable {
  Policy create(SourceTable sources);

  /** The bytes of heap that the policy's record of recent polls takes, per unit of budget. */
  default long historyBytes() {
    return 0;
  }
}

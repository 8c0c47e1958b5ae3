package io.freshet.core.heap;

/**
 * The bytes of heap that may be used for each {@link HeapUse}. Every heap limit in Freshet comes
 * from here.
 */
public interface HeapAllowance {
  HeapAllowance UNLIMITED = use -> Long.MAX_VALUE / 2;
  HeapAllowance WHOLE_PROCESS = ofHeap(Runtime.getRuntime().maxMemory());

  long bytesFor(HeapUse use);

  static HeapAllowance ofHeap(long heapBytes) {
    return use -> (long) (use.share * heapBytes);
  }
}

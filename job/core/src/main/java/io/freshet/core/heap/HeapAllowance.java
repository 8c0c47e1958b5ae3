package io.freshet.core.heap;

/** How many bytes of heap its holder may take for each use. Every heap limit comes from one. */
public interface HeapAllowance {
  HeapAllowance UNLIMITED = use -> Long.MAX_VALUE / 2;
  HeapAllowance WHOLE_PROCESS = ofHeap(Runtime.getRuntime().maxMemory());

  long bytesFor(HeapUse use);

  static HeapAllowance ofHeap(long heapBytes) {
    return use -> (long) (use.share * heapBytes);
  }
}

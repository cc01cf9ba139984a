/** Left alone, V8 lets garbage reach four times the live heap, which costs hundreds of megabytes. */
export const SMALL_HEAP = '--heap-growing-percent=50';

/** Prisma caches its query plans, so optimizing its WebAssembly early only slows a start and takes memory. */
export const LATE_WASM_OPTIMIZING = '--wasm-tiering-budget=1000000000';

// Node's modules that take a millisecond or more to load. Each is loaded on first use, as a short run needs none.
export const crypto = () => process.getBuiltinModule('node:crypto');
export const net = () => process.getBuiltinModule('node:net');
export const os = () => process.getBuiltinModule('node:os');

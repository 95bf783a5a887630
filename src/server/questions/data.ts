export const DATA = {};

export const TIMELINE = {};

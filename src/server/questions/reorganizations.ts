export const REORGANIZATIONS = {};

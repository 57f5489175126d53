/** As in CPython. */
export const MAX_BRACKETS = 200;
export const MAX_BLOCKS = 100;
/** Code that recurses down a tree can count on this. */
export const MAX_DEPTH = 2000;
/** Later errors are not listed, though the rest of the file is still read. */
export const MAX_ERRORS = 200;

export const TOO_MANY_BRACKETS = `too many nested parentheses: the limit is ${MAX_BRACKETS}`;
export const TOO_MANY_BLOCKS = `too many levels of indentation: the limit is ${MAX_BLOCKS}`;
export const TOO_DEEP = `too deeply nested: the limit is a tree ${MAX_DEPTH} levels deep`;

// mysql2's `exports` do not list this file, so it is named by its path and bundled. An `import` of it would wrap each
// of its 4,000 properties in a getter at every start.
exports.errorNames = require('../../../node_modules/mysql2/lib/constants/errors.js');

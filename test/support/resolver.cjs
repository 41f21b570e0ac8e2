// Sources import their neighbours by the built name, `./x.js`; under jest the file is `./x.ts`.
module.exports = (request, options) => {
  if (/^\.\.?\/.*\.js$/.test(request) && !options.basedir.includes('node_modules')) {
    try {
      return options.defaultResolver(request.replace(/\.js$/, '.ts'), options);
    } catch {
      // A real JavaScript file: fall through.
    }
  }
  return options.defaultResolver(request, options);
};

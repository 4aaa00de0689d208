import * as z from 'zod';

// Must be imported before any schema is: zod otherwise tries `new Function`, which the CSP refuses and reports.
z.config({ jitless: true });

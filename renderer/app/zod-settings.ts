import { z } from 'zod';

// Left to itself zod tries `new Function`, which the content security policy refuses and reports.
z.config({ jitless: true });

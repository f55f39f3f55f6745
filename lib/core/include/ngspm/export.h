/* Marks what the shared libraries export. Everything else is hidden. */
#ifndef NGSPM_EXPORT_H
#define NGSPM_EXPORT_H

#if defined(__GNUC__)
#define NGSPM_API __attribute__((visibility("default")))
#else
#define NGSPM_API
#endif

#endif

/* The peers' law in C: [u; next z] = M [y; z], with sizes that are known only at run time. */
#ifndef LAW_H
#define LAW_H

static inline void step(int rows, int columns, const double *m, const double *in, double *out) {
    for (int i = 0; i < rows; i++) {
        double sum = 0;
        for (int j = 0; j < columns; j++) {
            sum += m[i * columns + j] * in[j];
        }
        out[i] = sum;
    }
}

#endif

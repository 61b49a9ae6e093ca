from libc.stddef cimport ptrdiff_t


cdef extern from "parserstats/_first_pass/kernels.h" nogil:
    ctypedef struct Matrix:
        float* at
        ptrdiff_t row
        ptrdiff_t column

    ctypedef struct Pair:
        float* a
        float* b
        float* c
        float* v

    bint choose_kernels(bint vectors)
    void multiply "CHOSEN(multiply)"(Matrix c, Matrix a, Matrix b, int rows, int depth, int columns)
    void cell_forward "CHOSEN(cell_forward)"(int n, float* gates, const float* before, float* cell, float* output)
    void cell_backward "CHOSEN(cell_backward)"(
        int n, float* gates, const float* before, const float* cell, const float* d_output, float* d_cell
    )
    void pair_score "CHOSEN(pair_score)"(int n, const Pair* x, float* score)
    void pair_backward "CHOSEN(pair_backward)"(int n, const Pair* x, float slope, const Pair* d)
    void add_scaled "CHOSEN(add_scaled)"(size_t n, float* total, float factor, const float* x)
    void adam "CHOSEN(adam)"(
        size_t n, float* weights, float* gradient, float* mean, float* square, float rate, float keep
    )


cdef inline Matrix rows_of(float* at, ptrdiff_t row) noexcept nogil:
    return Matrix(at, row, 1)


cdef inline Matrix columns_of(float* at, ptrdiff_t row) noexcept nogil:
    """The transpose of a matrix whose rows are `row` apart."""
    return Matrix(at, 1, row)

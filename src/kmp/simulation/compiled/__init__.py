"""The kernel: the code that numba compiles, and the arrays that it works on.

`kernel.realise` is the way in. The files are best read in this order:

    layout            the constants of a run, and the arrays of a batch of realisations
    kernel            the loop over batches and sample times
    events            the paper's exchanges; `single_cell` and `general_events` are its variants
    observation       what is added to the sums at a sample time; `averages` is for time averages
    generator         random bits
    variates          random numbers from those bits; also `general_variates`, `gamma`, `poisson`
    simd, pack_type   packs, which hold one number for each of 16 realisations
    jit, machine_code how functions are compiled, and how their machine code is kept

The order of the floating-point operations here decides the bits of every result.
"""

// Prints the nanoseconds of one step of a 5x5 law, in C with run-time sizes and in fixed-size Eigen. Usage: step ORDER
#include <eigen3/Eigen/Core>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <vector>

#include "law.h"

template <typename Step> static double nanos(Step one) {
    const int steps = 300000;
    auto start = std::chrono::steady_clock::now();
    for (int k = 0; k < steps; k++) {
        one(k);
        __asm__ __volatile__("" ::: "memory");
    }
    return std::chrono::duration<double, std::nano>(std::chrono::steady_clock::now() - start).count() / steps;
}

template <int Order> static double eigen() {
    static Eigen::Matrix<double, 5 + Order, 5 + Order> m = 0.01 * Eigen::Matrix<double, 5 + Order, 5 + Order>::Random();
    static Eigen::Matrix<double, 5 + Order, 1> in, out;
    __asm__ __volatile__("" : : "r"(out.data()), "r"(in.data()), "r"(m.data()) : "memory");
    return nanos([](int k) {
        in[0] = k & 7;
        out.noalias() = m * in;
        in.template tail<Order>() = out.template tail<Order>();
    });
}

int main(int, char **argv) {
    int order = atoi(argv[1]);
    int size = 5 + order;
    std::vector<double> m(size * size, 0.01), in(size), out(size);
    double c = nanos([&](int k) {
        in[0] = k & 7;
        step(size, size, m.data(), in.data(), out.data());
        std::copy(out.begin() + 5, out.end(), in.begin() + 5);
    });
    printf("%f %f\n", c, order == 0 ? eigen<0>() : order == 6 ? eigen<6>() : order == 16 ? eigen<16>() : eigen<64>());
}

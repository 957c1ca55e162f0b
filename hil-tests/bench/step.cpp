// Prints the nanoseconds of one step of a 5x5 law: with run-time sizes, the whole law and its matrix product alone,
// and that product in fixed-size Eigen. Usage: step ORDER
#include <eigen3/Eigen/Core>
#include <algorithm>
#include <chrono>
#include <cmath>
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

// What the runtime does besides the product: the operating point, a check for NaN, limits on value and rate, and
// anti-windup once a limit is reached.
static double whole_law(int channels, int order) {
    int size = channels + order;
    std::vector<double> m(size * size, 0.01), l(order * channels, 0.01), in(size), out(size), bias(size), windup(order);
    std::vector<double> y(channels), y0(channels), u(channels), excess(channels);
    std::vector<double> low(channels, -1e9), high(channels, 1e9), pace(channels, 1e9);
    return nanos([&](int k) {
        y[0] = k & 7;
        for (int i = 0; i < channels; i++) {
            in[i] = y[i] - y0[i];
        }
        step(size, size, m.data(), in.data(), out.data());
        bool limited = false;
        for (int i = 0; i < channels; i++) {
            double wanted = bias[i] + out[i];
            if (!std::isfinite(wanted)) {
                abort();
            }
            u[i] = std::clamp(std::clamp(wanted, u[i] - pace[i], u[i] + pace[i]), low[i], high[i]);
            excess[i] = u[i] - wanted;
            limited |= excess[i] != 0;
        }
        if (limited) {
            step(order, channels, l.data(), excess.data(), windup.data());
        }
        for (int i = channels; i < size; i++) {
            in[i] = bias[i] + out[i] + (limited ? windup[i - channels] : 0);
        }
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
    volatile int channels = 5;
    printf("%f %f %f\n", whole_law(channels, order), c, order == 0 ? eigen<0>() : order == 6 ? eigen<6>() : order == 16 ? eigen<16>() : eigen<64>());
}

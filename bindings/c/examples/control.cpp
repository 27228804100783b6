// Runs a plant's controller in closed loop, with its own prediction standing in for the measurement.
//
// c++ control.cpp $(pkg-config --cflags --libs miqp) && ./a.out instances/mpc/cartpole.yaml
#include <miqp.h>

#include <cmath>
#include <iostream>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

namespace {

using Handle = std::unique_ptr<miqp_handle, decltype(&miqp_free)>;

void check(int code) {
    if (code != MIQP_OK) {
        throw std::runtime_error(miqp_error());
    }
}

std::vector<double> get(const Handle &handle, const char *name) {
    size_t count;
    check(miqp_size(handle.get(), name, &count));
    std::vector<double> values(count);
    check(miqp_get(handle.get(), name, values.data(), count));
    return values;
}

void run(const char *path) {
    miqp_handle *opened;
    check(miqp_read_plant(path, &opened));
    const Handle controller(opened, miqp_free);
    check(miqp_prepare(controller.get()));

    std::vector<double> state = get(controller, "initial_state");
    for (int step = 0; step < 20; step++) {
        int status;
        check(miqp_set(controller.get(), "state", state.data(), state.size()));
        check(miqp_step(controller.get(), &status));
        const std::vector<double> input = get(controller, "input");
        if (std::isnan(input[0])) {
            throw std::runtime_error(std::string("no plan: ") + miqp_status_name(status));
        }
        std::cout << "step " << step << ": " << miqp_status_name(status) << ", objective "
                  << get(controller, "objective")[0] << ", first input " << input[0] << '\n';

        const std::vector<double> predicted = get(controller, "states");
        state.assign(predicted.begin() + state.size(), predicted.begin() + 2 * state.size());
    }
}

} // namespace

int main(int argc, char **argv) {
    if (argc != 2) {
        std::cerr << "usage: " << argv[0] << " PLANT\n";
        return 2;
    }
    try {
        run(argv[1]);
    } catch (const std::exception &error) {
        std::cerr << "miqp: " << error.what() << '\n';
        return 1;
    }
}

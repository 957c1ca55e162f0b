# Arduino's AVR boards: an image for each chip and baud rate.

ARDUINO ?= /usr/share/arduino/hardware/arduino/avr

AVR_SOURCES := $(wildcard avr/*.S) $(wildcard avr/*.c) $(COMMON) $(CORE)
AVR_HEADERS := $(wildcard avr/*.h) $(COMMON_HEADERS) $(CORE_HEADERS)
AVR := -DF_CPU=16000000UL -ffunction-sections -fdata-sections -I$(LIBRARY)/src

# The registers of layout.h. The libraries do not know of them, so each image is searched for a routine that uses one.
RESERVED := $(addprefix -ffixed-r,2 3 4 5 6 7 8 9 10 11 12 13 14)

# The memory for variables, which leaves 384 bytes for the stack.
ROOM_atmega328p := 0x680
ROOM_atmega2560 := 0x1e80

AVR_IMAGES := $(foreach chip,atmega328p atmega2560,$(foreach baud,115200 250000 500000 1000000,$(OUT)/$(chip)-$(baud).hex))

images: $(AVR_IMAGES)

$(OUT)/%.hex: $(AVR_SOURCES) $(AVR_HEADERS) $(MAKEFILE_LIST)
	@mkdir -p $(OUT) $(SCRATCH)
	avr-gcc -mmcu=$(word 1,$(subst -, ,$*)) -DBAUD=$(word 2,$(subst -, ,$*))UL -std=gnu99 -O2 -flto $(WARNINGS) $(AVR) -Icommon \
		$(RESERVED) -Wl,--gc-sections,--defsym=__DATA_REGION_LENGTH__=$(ROOM_$(word 1,$(subst -, ,$*))) $(AVR_SOURCES) -o $(SCRATCH)/$*.elf
	avr-objdump -d $(SCRATCH)/$*.elf | awk '/>:$$/ { routine = $$2 } /\tp(ush|op)\tr([2-9]|1[0-4])$$/ { print routine, $$0; bad = 1 } END { exit bad }'
	avr-objcopy -O ihex -R .eeprom $(SCRATCH)/$*.elf $@

# The library's example, as the Arduino IDE builds it for an Uno. Debian's compiler lacks DECIMAL_DIG.
SKETCH := -mmcu=atmega328p -Os $(AVR) -DDECIMAL_DIG=__DECIMAL_DIG__ -DARDUINO=10819 -DARDUINO_ARCH_AVR \
	-I$(ARDUINO)/cores/arduino -I$(ARDUINO)/variants/standard
SKETCH_CXX := avr-g++ $(SKETCH) -std=gnu++11 -fno-exceptions -fno-threadsafe-statics
ARDUINO_CORE := $(addprefix $(ARDUINO)/cores/arduino/,wiring.c wiring_analog.c wiring_digital.c hooks.c)
ARDUINO_CLASSES := $(addprefix $(ARDUINO)/cores/arduino/,main.cpp HardwareSerial.cpp HardwareSerial0.cpp Print.cpp abi.cpp)

.SECONDEXPANSION:
$(SCRATCH)/%.hex: $(LIBRARY)/examples/$$*/$$*.ino $(LIBRARY)/src/* $(MAKEFILE_LIST)
	@mkdir -p $(SCRATCH)/$*
	cd $(SCRATCH)/$* && avr-gcc $(SKETCH) -w -c $(ARDUINO_CORE) && $(SKETCH_CXX) -w -c $(ARDUINO_CLASSES)
	avr-gcc $(SKETCH) -std=c99 $(WARNINGS) -r -nostdlib $(CORE) -o $(SCRATCH)/$*/core.o
	$(SKETCH_CXX) $(WARNINGS) -Wl,--gc-sections -x c++ $< $(LIBRARY)/src/Eigenloop.cpp -x none $(SCRATCH)/$*/*.o \
		-o $(SCRATCH)/$*.elf
	avr-objcopy -O ihex -R .eeprom $(SCRATCH)/$*.elf $@

check: $(SCRATCH)/TwoChannels.hex

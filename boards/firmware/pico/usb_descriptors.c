/* What the board tells a USB host about itself. */
#include <tusb.h>

enum { LANGUAGES, MAKER, PRODUCT };

/* Raspberry Pi's identifiers for a serial port that is made with its SDK. */
static const tusb_desc_device_t DEVICE = {
    .bLength = sizeof DEVICE,
    .bDescriptorType = TUSB_DESC_DEVICE,
    .bcdUSB = 0x0200,
    .bDeviceClass = TUSB_CLASS_MISC,
    .bDeviceSubClass = MISC_SUBCLASS_COMMON,
    .bDeviceProtocol = MISC_PROTOCOL_IAD,
    .bMaxPacketSize0 = CFG_TUD_ENDPOINT0_SIZE,
    .idVendor = 0x2e8a,
    .idProduct = 0x000a,
    .bcdDevice = 0x0100,
    .iManufacturer = MAKER,
    .iProduct = PRODUCT,
    .bNumConfigurations = 1,
};

static const uint8_t CONFIGURATION[] = {
    TUD_CONFIG_DESCRIPTOR(1, 2, 0, TUD_CONFIG_DESC_LEN + TUD_CDC_DESC_LEN, 0, 250),
    TUD_CDC_DESCRIPTOR(0, 0, 0x81, 8, 0x02, 0x82, 64),
};

const uint8_t *tud_descriptor_device_cb(void) {
    return (const uint8_t *)&DEVICE;
}

const uint8_t *tud_descriptor_configuration_cb(uint8_t index) {
    (void)index;
    return CONFIGURATION;
}

const uint16_t *tud_descriptor_string_cb(uint8_t index, uint16_t language) {
    /* Each starts with its type and its length in bytes. */
    static const uint16_t ENGLISH[] = {0x0304, 0x0409};
    static const uint16_t MAKER_NAME[] = u"\x0314" "Eigenloop";
    static const uint16_t PRODUCT_NAME[] = u"\x030a" "Pico";
    (void)language;
    return index == LANGUAGES ? ENGLISH : index == MAKER ? MAKER_NAME : index == PRODUCT ? PRODUCT_NAME : NULL;
}

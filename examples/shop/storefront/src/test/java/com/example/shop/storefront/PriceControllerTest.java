package com.example.shop.storefront;

import static org.junit.jupiter.api.Assertions.assertEquals;

import com.example.shop.catalog.SampleCatalog;
import com.example.shop.tax.Vat;
import org.junit.jupiter.api.Test;
import org.springframework.http.HttpStatus;

class PriceControllerTest {
    private final PriceController controller = new PriceController(new SampleCatalog(), new Vat(21));

    @Test
    void pricesIncludeTax() {
        assertEquals("12.10", controller.price("MUG-2").getBody());
    }

    @Test
    void anUnknownProductIsNotFound() {
        assertEquals(HttpStatus.NOT_FOUND, controller.price("POT-3").getStatusCode());
    }
}

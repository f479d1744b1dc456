package com.example.shop.catalog.csv;

import static org.junit.jupiter.api.Assertions.assertEquals;

import com.example.shop.catalog.SampleCatalog;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class CsvExportTest {
    @Test
    void quotesANameWithAComma() throws IOException {
        StringBuilder csv = new StringBuilder();
        CsvExport.write(new SampleCatalog(), csv);
        assertEquals("sku,name,net_price\r\nTEA-1,Green tea,4.50\r\nMUG-2,\"Mug, large\",10.00\r\n", csv.toString());
    }
}

<?xml version="1.0" encoding="utf-8"?>
<!DOCTYPE TS>
<!-- Model-translated from English. No human translator has reviewed it. -->
<TS version="2.1" language="es" sourcelanguage="en">
<context>
<name>RasterMend</name>
<message>
<source>Assess against the truth</source>
<translation>Evaluar frente a la imagen verdadera</translation>
</message>
<message>
<source>Measures how far a restored raster is from the true one: RMSE, bias, SSIM, spectral angle, kappa and more.
Give the damaged raster or its mask, and the results are for the restored cells alone; those that begin with WHOLE_ are for the whole image. With neither, as after denoising, both are for the whole image.
Real gaps have no truth. For them, read the restoration's own report, or compare methods.</source>
<translation>Mide cuánto se aleja un ráster restaurado del verdadero: RMSE, sesgo, SSIM, ángulo espectral, kappa y más.
Si indica el ráster dañado o su máscara, los resultados se refieren solo a las celdas restauradas; los que empiezan por WHOLE_, a toda la imagen. Sin ninguno de los dos, como tras eliminar ruido, todos se refieren a la imagen completa.
Los huecos reales no tienen imagen verdadera. Para ellos, lea el informe de la propia restauración o compare métodos.</translation>
</message>
<message>
<source>accuracy, error, validate, quality, RMSE, SSIM, PSNR, kappa, NDSI</source>
<translation>exactitud, precisión, validar, calidad, accuracy, error, validate, quality, RMSE, SSIM, PSNR, kappa, NDSI</translation>
</message>
<message>
<source>{measure}, whole image</source>
<translation>{measure}, imagen completa</translation>
</message>
<message>
<source>Restored raster</source>
<translation>Ráster restaurado</translation>
</message>
<message>
<source>The result to measure.</source>
<translation>El resultado que se va a medir.</translation>
</message>
<message>
<source>Pictures, an error map, a scatter plot and each band's measures, also as JSON beside it.</source>
<translation>Imágenes, un mapa de errores, un diagrama de dispersión y las medidas de cada banda, también en un JSON adjunto.</translation>
</message>
<message>
<source>Assess a class map against the truth</source>
<translation>Evaluar un mapa de clases frente a la verdad</translation>
</message>
<message>
<source>Gives the overall accuracy, kappa and confusion matrix of a class map.
Both maps must use the same codes. With the damaged map or its mask, only the restored pixels count.</source>
<translation>Da la exactitud global, kappa y la matriz de confusión de un mapa de clases.
Ambos mapas deben usar los mismos códigos. Con el mapa dañado o su máscara, solo cuentan los píxeles restaurados.</translation>
</message>
<message>
<source>confusion matrix, error matrix, classification, land cover, accuracy, kappa</source>
<translation>matriz de confusión, matriz de error, clasificación, cobertura del suelo, exactitud, kappa</translation>
</message>
<message>
<source>Class map</source>
<translation>Mapa de clases</translation>
</message>
<message>
<source>The confusion matrix and each class's accuracy, also as JSON beside it.</source>
<translation>La matriz de confusión y la exactitud de cada clase, también como JSON al lado.</translation>
</message>
<message>
<source>Compare methods on a scene</source>
<translation>Comparar métodos en una escena</translation>
</message>
<message>
<source>Finds the method that suits your scene, and tests whether its lead is real.
Valid pixels are hidden on a sample of the scene: in the shape of its own gaps or, if it has none, as simulated damage. Every method that your inputs allow restores them with its defaults, and so does GDAL's Fill nodata.
Give other dates or a coarse image to bring in the methods that need them. With noise or light and dark stripes as the damage, the methods that remove those are compared.</source>
<translation>Encuentra el método adecuado para su escena y comprueba si su ventaja es real.
Se ocultan píxeles válidos en una muestra de la escena: con la forma de sus propios huecos o, si no tiene, como daño simulado. Cada método que permitan sus entradas los restaura con sus valores por defecto, y también Rellenar sin datos de GDAL.
Indique otras fechas o una imagen gruesa para incluir los métodos que las necesitan. Si el daño es ruido o franjas claras y oscuras, se comparan los métodos que los eliminan.</translation>
</message>
<message>
<source>compare, rank, best method, benchmark, cross-validation, hold-out, MANOVA</source>
<translation>comparar, clasificación, mejor método, comparativa, validación cruzada, compare, rank, best method, benchmark, cross-validation, hold-out, MANOVA</translation>
</message>
<message>
<source>RMSE of the best method</source>
<translation>RMSE del mejor método</translation>
</message>
<message>
<source>Best method</source>
<translation>Mejor método</translation>
</message>
<message>
<source>Like the scene's own gaps, if it has any</source>
<translation>Como los huecos de la propia escena, si los tiene</translation>
</message>
<message>
<source>Damaged or clean raster</source>
<translation>Ráster dañado o intacto</translation>
</message>
<message>
<source>The scene to try the methods on, with all its bands.</source>
<translation>La escena en la que se prueban los métodos, con todas sus bandas.</translation>
</message>
<message>
<source>Damage to try</source>
<translation>Daño que probar</translation>
</message>
<message>
<source>The shape in which valid pixels are hidden. A scene without gaps gets SLC-off stripes by default, or dead rows if a band is chosen.</source>
<translation>La forma con la que se ocultan los píxeles válidos. A una escena sin huecos se le aplican por defecto franjas SLC-off, o filas muertas si se elige una banda.</translation>
</message>
<message>
<source>Only this band</source>
<translation>Solo esta banda</translation>
</message>
<message>
<source>For dead detectors. By default, the bands with gaps; or just one, if it has far more than the others.</source>
<translation>Para detectores muertos. Por defecto, las bandas con huecos; o solo una, si tiene muchos más que las demás.</translation>
</message>
<message>
<source>Try the papers' variants too</source>
<translation>Probar también las variantes de los artículos</translation>
</message>
<message>
<source>Such as A1 and A3, the spectral angle, or BM4D, each as a method of its own. Some are slow.</source>
<translation>Como A1 y A3, el ángulo espectral o BM4D, cada una como un método propio. Algunas son lentas.</translation>
</message>
<message>
<source>Further scenes</source>
<translation>Más escenas</translation>
</message>
<message>
<source>Their sub-images join the tests. They should have the same bands and units.</source>
<translation>Sus subimágenes se suman a las pruebas. Deben tener las mismas bandas y unidades.</translation>
</message>
<message>
<source>Other dates of the further scenes</source>
<translation>Otras fechas de las demás escenas</translation>
</message>
<message>
<source>One for each, in their order.</source>
<translation>Una para cada una, en su orden.</translation>
</message>
<message>
<source>Simulate a coarse image with pixels this many times as wide</source>
<translation>Simular una imagen de baja resolución con píxeles tantas veces más anchos</translation>
</message>
<message>
<source>For simulated damage, in place of a real coarse image. A smooth and a shifted one are tried too.</source>
<translation>Para daño simulado, en lugar de una imagen de baja resolución real. También se prueban una suavizada y otra desplazada.</translation>
</message>
<message>
<source>The ranking, the same place from each method, the tests and profile plots, also as JSON beside it.</source>
<translation>La tabla de posiciones, el mismo lugar según cada método, las pruebas y los gráficos de perfiles, también en un JSON adjunto.</translation>
</message>
<message>
<source>Raster restored by the winner</source>
<translation>Ráster restaurado por el ganador</translation>
</message>
<message>
<source>The whole scene with its gaps filled. If it has none, the simulated damage is what is filled.</source>
<translation>Toda la escena con sus huecos rellenados. Si no tiene, lo que se rellena es el daño simulado.</translation>
</message>
<message>
<source>Methods ranked</source>
<translation>Métodos comparados</translation>
</message>
<message>
<source>Methods to try</source>
<translation>Métodos que probar</translation>
</message>
<message>
<source>By default, all that the inputs allow. GDAL's Fill nodata always takes part.</source>
<translation>Por defecto, todos los que permiten las entradas. «Rellenar sin datos» de GDAL participa siempre.</translation>
</message>
<message>
<source>Ranking</source>
<translation>Tabla de posiciones</translation>
</message>
<message>
<source>A table of the methods, best first, with their measures, group letters and times: a GeoPackage or CSV file.</source>
<translation>Una tabla de los métodos, de mejor a peor, con sus medidas, letras de grupo y tiempos: un archivo GeoPackage o CSV.</translation>
</message>
<message>
<source>Find what is wrong with a raster</source>
<translation>Averiguar qué le pasa a un ráster</translation>
</message>
<message>
<source>Looks for gaps, clouds, an undeclared nodata value, dead rows or columns, stripes and noisy bands, and names the algorithm and settings that mend them.
Start here if you are not sure which algorithm to use. It changes nothing.</source>
<translation>Busca huecos, nubes, un valor sin datos no declarado, filas o columnas muertas, bandeado y bandas ruidosas, e indica el algoritmo y los ajustes que los reparan.
Empiece aquí si no sabe qué algoritmo usar. No cambia nada.</translation>
</message>
<message>
<source>diagnose, check, inspect, quality, problem, repair, fix, which algorithm, help, start</source>
<translation>diagnosticar, comprobar, inspeccionar, calidad, problema, reparar, arreglar, qué algoritmo, ayuda, empezar</translation>
</message>
<message>
<source>What was found</source>
<translation>Lo encontrado</translation>
</message>
<message>
<source>The algorithm to run first; empty if none</source>
<translation>El algoritmo que ejecutar primero; vacío si ninguno</translation>
</message>
<message>
<source>Its settings, as JSON</source>
<translation>Sus ajustes, como JSON</translation>
</message>
<message>
<source>Raster</source>
<translation>Ráster</translation>
</message>
<message>
<source>Any raster, with all its bands.</source>
<translation>Cualquier ráster, con todas sus bandas.</translation>
</message>
<message>
<source>Or a folder of downloads</source>
<translation>O una carpeta de descargas</translation>
</message>
<message>
<source>Lists its dates, sensors, bands, units and masks, as Fill gaps in a time series would read them.</source>
<translation>Enumera sus fechas, sensores, bandas, unidades y máscaras, tal como los leería Rellenar huecos en una serie temporal.</translation>
</message>
<message>
<source>A picture, the faults and what to do, also as JSON beside it.</source>
<translation>Una imagen, los defectos y qué hacer, también como JSON al lado.</translation>
</message>
<message>
<source>Give either INPUT or FOLDER.</source>
<translation>Indique INPUT o FOLDER, pero no ambos.</translation>
</message>
<message>
<source>Assess stripes without truth</source>
<translation>Evaluar franjas sin imagen verdadera</translation>
</message>
<message>
<source>Measures what is left of a band's detector stripes: the noise-reduction ratio, the smoothness of homogeneous areas (ICV), and the power spectrum before and after.
Choose it for real damage, such as band 6 of Aqua MODIS, before the raster is warped. It does not suit the tilted stripes of Landsat 7.
Blurring scores well here too. For the size of the error, read the restoration's own report.</source>
<translation>Mide lo que queda de las franjas de los detectores en una banda: la razón de reducción de ruido, la uniformidad de las áreas homogéneas (ICV) y el espectro de potencia antes y después.
Elíjalo para daños reales, como la banda 6 de Aqua MODIS, antes de reproyectar el ráster. No sirve para las franjas inclinadas de Landsat 7.
El desenfoque también puntúa bien aquí. Para conocer la magnitud del error, lea el informe de la propia restauración.</translation>
</message>
<message>
<source>stripes, striping, ICV, noise reduction, power spectrum, band 6, MODIS, quality</source>
<translation>franjas, bandeado, reducción de ruido, espectro de potencia, banda 6, calidad, stripes, striping, ICV, noise reduction, power spectrum, band 6, MODIS, quality</translation>
</message>
<message>
<source>Noise-reduction ratio</source>
<translation>Razón de reducción de ruido</translation>
</message>
<message>
<source>Mean ICV before</source>
<translation>ICV medio antes</translation>
</message>
<message>
<source>Mean ICV after</source>
<translation>ICV medio después</translation>
</message>
<message>
<source>Damaged raster</source>
<translation>Ráster dañado</translation>
</message>
<message>
<source>The raster before it was restored, with the same bands.</source>
<translation>El ráster antes de restaurarlo, con las mismas bandas.</translation>
</message>
<message>
<source>Striped band</source>
<translation>Banda con franjas</translation>
</message>
<message>
<source>By default, the band in which the most cells were changed.</source>
<translation>Por defecto, la banda en la que cambiaron más celdas.</translation>
</message>
<message>
<source>Detectors in a scan</source>
<translation>Detectores por barrido</translation>
</message>
<message>
<source>The stripes repeat after so many pixels: 20 for MODIS at 500 m, 10 at 1 km.</source>
<translation>Las franjas se repiten cada tantos píxeles: 20 para MODIS a 500 m, 10 a 1 km.</translation>
</message>
<message>
<source>Each detector records</source>
<translation>Cada detector registra</translation>
</message>
<message>
<source>Rows for a scanner such as MODIS, columns for a push-broom sensor.</source>
<translation>Filas en un escáner como MODIS, columnas en un sensor de empuje (push-broom).</translation>
</message>
<message>
<source>Rows</source>
<translation>Filas</translation>
</message>
<message>
<source>Columns</source>
<translation>Columnas</translation>
</message>
<message>
<source>Homogeneous areas</source>
<translation>Áreas homogéneas</translation>
</message>
<message>
<source>Polygons on even surfaces, such as water, for the ICV. By default the most even windows are found.</source>
<translation>Polígonos sobre superficies uniformes, como el agua, para el ICV. Por defecto se buscan las ventanas más uniformes.</translation>
</message>
<message>
<source>Side of a found window (pixels)</source>
<translation>Lado de las ventanas buscadas (píxeles)</translation>
</message>
<message>
<source>Let it span at least one period.</source>
<translation>Debe abarcar al menos un período.</translation>
</message>
<message>
<source>Windows to find</source>
<translation>Ventanas que buscar</translation>
</message>
<message>
<source>The results are means over these.</source>
<translation>Los resultados son la media de estas ventanas.</translation>
</message>
<message>
<source>Value that marks gaps</source>
<translation>Valor que marca los huecos</translation>
</message>
<message>
<source>A further value that means missing, in both rasters.</source>
<translation>Otro valor que indica falta de datos, en ambos rásteres.</translation>
</message>
<message>
<source>Pictures, the plotted spectrum and each area's ICV, also as JSON beside it.</source>
<translation>Imágenes, el gráfico del espectro y el ICV de cada área, también en un JSON adjunto.</translation>
</message>
<message>
<source>Gaps and clouds</source>
<translation>Huecos y nubes</translation>
</message>
<message>
<source>Dead detectors and stripes</source>
<translation>Detectores muertos y franjas</translation>
</message>
<message>
<source>Hyperspectral</source>
<translation>Hiperespectral</translation>
</message>
<message>
<source>Prepare</source>
<translation>Preparar</translation>
</message>
<message>
<source>Assess</source>
<translation>Evaluar</translation>
</message>
<message>
<source>Models</source>
<translation>Modelos</translation>
</message>
<message>
<source>Out of memory. Close other programs, or lower THREADS.</source>
<translation>Memoria insuficiente. Cierre otros programas o reduzca THREADS.</translation>
</message>
<message>
<source>Batch</source>
<translation>Lote</translation>
</message>
<message>
<source>Remove clouds</source>
<translation>Quitar nubes</translation>
</message>
<message>
<source>Add files…</source>
<translation>Añadir archivos…</translation>
</message>
<message>
<source>Clouds and shadows are found and replaced. Tick other dates of the same place, which may be cloudy too. With none, the holes get only a smooth guess.</source>
<translation>Las nubes y las sombras se detectan y se reemplazan. Marque otras fechas del mismo lugar, que también pueden tener nubes. Sin ninguna, los huecos solo reciben una estimación suave.</translation>
</message>
<message>
<source>Image</source>
<translation>Imagen</translation>
</message>
<message>
<source>Other dates</source>
<translation>Otras fechas</translation>
</message>
<message>
<source>Tables (*.csv *.txt *.tsv);;All files (*)</source>
<translation>Tablas (*.csv *.txt *.tsv);;Todos los archivos (*)</translation>
</message>
<message>
<source>The raster to restore, with all its bands. Its nodata cells are the gaps.</source>
<translation>El ráster que se va a restaurar, con todas sus bandas. Sus celdas sin datos son los huecos.</translation>
</message>
<message>
<source>Your own classification, with a whole number for each class. By default the classes are found in the data.</source>
<translation>Su propia clasificación, con un número entero por clase. Por defecto las clases se obtienen de los datos.</translation>
</message>
<message>
<source>Suppress detector stripes (histogram matching)</source>
<translation>Suprimir franjas de los detectores (ajuste de histogramas)</translation>
</message>
<message>
<source>Matches the histogram of each working detector in one band to that of a reference detector. This changes valid cells.
Choose it for periodic light and dark lines in a raster that is still in its sensor's geometry and many scans long. It does nothing useful after warping. Dead lines are only interpolated: restore the band first. Remove stripes does more, and needs no settings.</source>
<translation>Ajusta el histograma de cada detector operativo de una banda al de un detector de referencia. Esto cambia celdas válidas.
Elíjalo para líneas claras y oscuras periódicas en un ráster que conserve la geometría de su sensor y tenga muchos barridos. No sirve tras reproyectar. Las líneas muertas solo se interpolan: restaure antes la banda. Eliminar franjas hace más y no necesita ajustes.</translation>
</message>
<message>
<source>Classes</source>
<translation>Clases</translation>
</message>
<message>
<source>The class map that was used. ISODATA's classes count from 1.</source>
<translation>El mapa de clases utilizado. Las clases de ISODATA se numeran desde 1.</translation>
</message>
<message>
<source>Restore a band from one curve (global fit)</source>
<translation>Restaurar una banda usando una sola curva (ajuste global)</translation>
</message>
<message>
<source>Fits one polynomial from another band to the damaged one, or applies one of Wang's published snow curves for MODIS band 6.
Choose it for a scene with one kind of cover, or to reproduce Wang's method, whose curves need no valid cell in the damaged band. Over mixed cover it leaves stripes.</source>
<translation>Ajusta un único polinomio que predice la banda dañada a partir de otra, o aplica una de las curvas para nieve publicadas por Wang para la banda 6 de MODIS.
Elíjalo para una escena con un solo tipo de cobertura, o para reproducir el método de Wang, cuyas curvas no necesitan ninguna celda válida en la banda dañada. Sobre coberturas mixtas deja franjas.</translation>
</message>
<message>
<source>Restore a band from local curves (local fit)</source>
<translation>Restaurar una banda usando curvas locales (ajuste local)</translation>
</message>
<message>
<source>Fits a cubic from another band in a window around each missing pixel, after matching the working detectors' histograms (Rakwatin's method). Valid cells are not changed.
Choose it when only one other band is useful and its relation to the damaged one drifts over the scene. It mixes up different kinds of cover that lie side by side.</source>
<translation>Ajusta una cúbica a partir de otra banda en una ventana alrededor de cada píxel sin datos, tras igualar los histogramas de los detectores operativos (método de Rakwatin). Las celdas válidas no se modifican.
Elíjalo cuando solo otra banda sea útil y su relación con la dañada varíe a lo largo de la escena. Confunde los distintos tipos de cobertura cuando son contiguos.</translation>
</message>
<message>
<source>Restore a band from patches of the others (QIR)</source>
<translation>Restaurar una banda usando parches de las demás (QIR)</translation>
</message>
<message>
<source>Predicts the band by least squares from small patches of the other bands, fitted in overlapping blocks (Gladkova's quantitative image restoration).
Choose it to follow the method behind NASA's Aqua snow product. It is linear, so it suffers where a block holds very different kinds of cover or saturated cloud.</source>
<translation>Predice la banda por mínimos cuadrados a partir de pequeños parches de las demás bandas, con ajustes en bloques superpuestos (restauración cuantitativa de imágenes de Gladkova).
Elíjalo para seguir el método en que se basa el producto de nieve de Aqua de la NASA. Es lineal, por lo que empeora donde un bloque contiene coberturas muy distintas o nubes saturadas.</translation>
</message>
<message>
<source>Remove stripes (recommended)</source>
<translation>Eliminar franjas (recomendado)</translation>
</message>
<message>
<source>Removes light and dark stripes from any sensor, at any angle, with no settings.
It finds which bands are striped and how: line by line, by a repeating set of detectors, in scans, in a few hot lines, or only part of the way. What the other bands predict is kept as ground. A band with no stripes is unchanged.
Nodata stays nodata. For stripes that are missing, as in Landsat 7, use Fill gaps and clouds.</source>
<translation>Elimina franjas claras y oscuras de cualquier sensor, con cualquier ángulo y sin ajustes.
Averigua qué bandas tienen franjas y cómo: línea a línea, por un conjunto de detectores que se repite, por barridos, en unas pocas líneas calientes o solo en parte del recorrido. Lo que predicen las demás bandas se conserva como terreno. Una banda sin franjas no cambia.
Las celdas sin datos siguen sin datos. Para franjas que faltan, como en Landsat 7, use Rellenar huecos y nubes.</translation>
</message>
<message>
<source>destripe, destriping, striping, banding, push-broom, PRISMA, EnMAP, Hyperion, thermal, Landsat, hot lines</source>
<translation>eliminar franjas, destripe, bandeado, rayado, push-broom, PRISMA, EnMAP, Hyperion, térmico, Landsat, líneas calientes</translation>
</message>
<message>
<source>Striped raster</source>
<translation>Ráster con franjas</translation>
</message>
<message>
<source>Give it with all its bands, also those that are clean.</source>
<translation>Indíquelo con todas sus bandas, también las limpias.</translation>
</message>
<message>
<source>It has the input's grid, bands, type and metadata.</source>
<translation>Tiene la cuadrícula, las bandas, el tipo y los metadatos de la entrada.</translation>
</message>
<message>
<source>The verdict, before and after, and what was removed, with the same figures as JSON beside it.</source>
<translation>El veredicto, el antes y el después, y lo que se eliminó, con las mismas cifras como JSON al lado.</translation>
</message>
<message>
<source>What was removed</source>
<translation>Lo que se eliminó</translation>
</message>
<message>
<source>The input less the result. It should show no ground.</source>
<translation>La entrada menos el resultado. No debería mostrar terreno.</translation>
</message>
<message>
<source>Uncertainty</source>
<translation>Incertidumbre</translation>
</message>
<message>
<source>The estimated size of the stripes that are left in each band.</source>
<translation>El tamaño estimado de las franjas que quedan en cada banda.</translation>
</message>
<message>
<source>Restore a band (recommended)</source>
<translation>Restaurar una banda (recomendado)</translation>
</message>
<message>
<source>Restores the missing cells of one band from the other bands and from its own valid cells nearby.
Choose it first for dead detectors, dropped lines or any other mask in one band. The other bands may have holes, and it can write the standard error of each cell. Where all bands are missing together it only interpolates: use Fill gaps there.</source>
<translation>Restaura las celdas sin datos de una banda a partir de las demás bandas y de sus propias celdas válidas cercanas.
Es la primera opción para detectores muertos, líneas perdidas o cualquier otra máscara en una sola banda. Las demás bandas pueden tener huecos, y puede escribir el error estándar de cada celda. Donde faltan todas las bandas a la vez, solo interpola: use ahí «Rellenar huecos y nubes».</translation>
</message>
<message>
<source>Restore a band from similar pixels (spectral inpainting)</source>
<translation>Restaurar una banda usando píxeles similares (reconstrucción espectral)</translation>
</message>
<message>
<source>Copies each missing value from the valid pixel whose other bands are most alike.
Choose it when the band relates to the others in a way that no curve describes, or when no new value may be invented. It copies noise too, so it suits noisy bands badly.</source>
<translation>Copia cada valor que falta del píxel válido más parecido en las demás bandas.
Elíjalo cuando ninguna curva describa la relación de la banda con las demás, o cuando no deba inventarse ningún valor nuevo. También copia el ruido, así que es poco adecuado para bandas ruidosas.</translation>
</message>
<message>
<source>Restore a band from a curve per class (within-class global fit)</source>
<translation>Restaurar una banda usando una curva por clase (ajuste global por clase)</translation>
</message>
<message>
<source>Classifies the scene, or takes your class map, and fits one quadratic from another band for each class (Shen's WCGF).
Choose it for a quick result over a few distinct kinds of cover, or for holes too wide for a local method. Values jump where the class changes.</source>
<translation>Clasifica la escena, o toma su mapa de clases, y ajusta para cada clase una cuadrática a partir de otra banda (WCGF de Shen).
Elíjalo para un resultado rápido sobre unas pocas coberturas bien diferenciadas, o para huecos demasiado anchos para un método local. Los valores dan un salto donde cambia la clase.</translation>
</message>
<message>
<source>Restore a band from local curves per class (within-class local fit)</source>
<translation>Restaurar una banda usando curvas locales por clase (ajuste local por clase)</translation>
</message>
<message>
<source>Classifies the scene, or takes your class map, and fits a quadratic from another band around each missing pixel, on pixels of its class (Shen's WCLF).
Choose it for dead lines over mixed cover when you want a published method that needs few bands. Inside holes wider than its largest window it is no better than the within-class global fit.</source>
<translation>Clasifica la escena, o toma su mapa de clases, y ajusta una cuadrática a partir de otra banda alrededor de cada píxel sin datos, con píxeles de su misma clase (WCLF de Shen).
Elíjalo para líneas muertas sobre coberturas mixtas si quiere un método publicado que necesite pocas bandas. En huecos más anchos que su ventana máxima no es mejor que el ajuste global por clase.</translation>
</message>
<message>
<source>Fill gaps from a coarse image (block regression)</source>
<translation>Rellenar los huecos con una imagen de baja resolución (regresión por bloques)</translation>
</message>
<message>
<source>Predicts each missing pixel from the coarse pixel that covers it (Rulloni's method B).
Choose it when you have a well registered coarse image of the same date with the same bands. Filled areas show no detail finer than a coarse pixel, and a shifted coarse image blurs them.</source>
<translation>Predice cada píxel sin datos a partir del píxel de baja resolución que lo cubre (método B de Rulloni).
Elíjalo si tiene una imagen de baja resolución bien corregistrada, de la misma fecha y con las mismas bandas. Las áreas rellenadas no muestran detalles más finos que un píxel de baja resolución, y quedan borrosas si esa imagen está desplazada.</translation>
</message>
<message>
<source>Fill gaps from a coarse image (class map fill)</source>
<translation>Rellenar los huecos con una imagen de baja resolución (relleno por clases)</translation>
</message>
<message>
<source>Gives each gap one of the classes nearest to it, the one that suits a coarse image best, and then a random mixture of that class's nearby pixels (Rulloni's methods C and C1).
Choose it to repeat that paper. Most gaps have only one class nearest to them, so the coarse image seldom decides, and the values are less accurate than Fill nodata's. Across clouds it draws straight rays. For a class map, Fill gaps and clouds does better.</source>
<translation>Da a cada hueco una de las clases más cercanas a él, la que mejor encaja con una imagen gruesa, y luego una mezcla aleatoria de los píxeles cercanos de esa clase (métodos C y C1 de Rulloni).
Elíjalo para repetir ese artículo. La mayoría de los huecos tienen una sola clase más cercana, así que la imagen gruesa rara vez decide, y los valores son menos exactos que los de Rellenar sin datos. En las nubes dibuja rayos rectos. Para un mapa de clases, Rellenar huecos y nubes lo hace mejor.</translation>
</message>
<message>
<source>The class of every pixel, gaps included: your own codes, or 1 for the darkest class and so on.</source>
<translation>La clase de cada píxel, incluidos los huecos: sus propios códigos, o 1 para la clase más oscura y así sucesivamente.</translation>
</message>
<message>
<source>Filled class map</source>
<translation>Mapa de clases rellenado</translation>
</message>
<message>
<source>Make a cloud-free composite (recommended)</source>
<translation>Crear un compuesto sin nubes (recomendado)</translation>
</message>
<message>
<source>Makes one cloud-free picture of a series, or one for each year, season, month or ten-day period.
Clouds are found, every date is filled, and the dates are then combined, so the picture has no holes and the edge of a cloud leaves no seam. Overlapping scenes make one mosaic.
To keep every date, use Fill gaps in a time series.</source>
<translation>Crea una imagen sin nubes de una serie, o una por cada año, estación, mes o decena.
Se detectan las nubes, se rellena cada fecha y después se combinan las fechas, de modo que la imagen no tiene huecos y el borde de una nube no deja costura. Las escenas que se solapan forman un solo mosaico.
Para conservar todas las fechas, use Rellenar huecos en una serie temporal.</translation>
</message>
<message>
<source>composite, mosaic, cloud-free, median, medoid, geomedian, greenest pixel, maximum NDVI, monthly, dekad, Sentinel-2, Landsat, time series</source>
<translation>compuesto, composición, mosaico, sin nubes, mediana, medoide, geomediana, píxel más verde, NDVI máximo, mensual, decena, Sentinel-2, Landsat, serie temporal</translation>
</message>
<message>
<source>Write the count of clear observations</source>
<translation>Escribir el número de observaciones despejadas</translation>
</message>
<message>
<source>For each band, in the folder 'clear_count'.</source>
<translation>Por banda, en la carpeta 'clear_count'.</translation>
</message>
<message>
<source>Write the uncertainty</source>
<translation>Escribir la incertidumbre</translation>
</message>
<message>
<source>The standard error that clouds leave in each cell, in the folder 'uncertainty'.</source>
<translation>El error estándar que las nubes dejan en cada celda, en la carpeta 'uncertainty'.</translation>
</message>
<message>
<source>Write which cells were filled</source>
<translation>Escribir qué celdas se rellenaron</translation>
</message>
<message>
<source>In the folder 'filled_cells': 0 clear in the period, 1 clear only outside it, 2 never clear.</source>
<translation>En la carpeta 'filled_cells': 0 despejada en el periodo, 1 despejada solo fuera de él, 2 nunca despejada.</translation>
</message>
<message>
<source>Load the pictures</source>
<translation>Cargar las imágenes</translation>
</message>
<message>
<source>Adds a group of layers to the project, each with its time set.</source>
<translation>Añade al proyecto un grupo de capas, cada una con su tiempo definido.</translation>
</message>
<message>
<source>Composites</source>
<translation>Compuestos</translation>
</message>
<message>
<source>Each file is named by its period.</source>
<translation>Cada archivo lleva el nombre de su periodo.</translation>
</message>
<message>
<source>The verdict, each period's clear observations and error, and some of the pictures.</source>
<translation>El veredicto, las observaciones despejadas y el error de cada periodo, y algunas de las imágenes.</translation>
</message>
<message>
<source>The first composite</source>
<translation>El primer compuesto</translation>
</message>
<message>
<source>All periods as one raster</source>
<translation>Todos los periodos en un ráster</translation>
</message>
<message>
<source>Fill gaps and clouds (recommended)</source>
<translation>Rellenar huecos y nubes (recomendado)</translation>
</message>
<message>
<source>Fills stripes and cloud holes with whatever you have: the image alone, other dates, a coarse image of the same date, or all of these.
Choose it first. Other dates may come from any sensor, have gaps of their own or cover only a part. It tries the helpers on valid pixels, and leaves them out if they do not help. It can write the standard error of each cell.
With no helper, the middle of a wide hole is only a smooth guess. For dead detectors in one band, Restore a band does better.</source>
<translation>Rellena franjas y huecos de nubes con lo que usted tenga: solo la imagen, otras fechas, una imagen de baja resolución de la misma fecha, o todo ello.
Es la primera opción. Las otras fechas pueden ser de cualquier sensor, tener sus propios huecos o cubrir solo una parte. Prueba las imágenes auxiliares en píxeles válidos y las descarta si no ayudan. Puede escribir el error estándar de cada celda.
Sin imágenes auxiliares, el centro de un hueco ancho es solo una estimación suavizada. Para detectores muertos en una banda, «Restaurar una banda» da mejor resultado.</translation>
</message>
<message>
<source>Fill gaps in a time series (recommended)</source>
<translation>Rellenar huecos en una serie temporal (recomendado)</translation>
</message>
<message>
<source>Fills the clouds and gaps of every date of a series in one run, wholly overcast dates too.
Each date is predicted from the dates around it and from its own valid pixels, so a flood or a harvest that it shows is kept. Valid cells never change, and a pixel that is never valid stays missing. The log lists the dates and masks that were found.
For one image with a reference or two, use Fill gaps and clouds.</source>
<translation>Rellena las nubes y los huecos de todas las fechas de una serie en una sola ejecución, incluso las totalmente cubiertas.
Cada fecha se predice a partir de las fechas cercanas y de sus propios píxeles válidos, de modo que se conserva una inundación o una cosecha que muestre. Las celdas válidas nunca cambian, y un píxel que nunca es válido sigue sin dato. El registro enumera las fechas y las máscaras encontradas.
Para una sola imagen con una o dos referencias, use Rellenar huecos y nubes.</translation>
</message>
<message>
<source>time series, cloud removal, gapfill, Sentinel-2, Landsat, MODIS, temporal, stack, NetCDF, cloud, gap, NDVI, LST, interpolation, Whittaker, DINEOF</source>
<translation>serie temporal, quitar nubes, rellenar huecos, Sentinel-2, Landsat, MODIS, temporal, pila, NetCDF, nube, hueco, NDVI, LST, interpolación, Whittaker, DINEOF</translation>
</message>
<message>
<source>The standard error of each filled cell, in the folder 'uncertainty'.</source>
<translation>El error estándar de cada celda rellenada, en la carpeta 'uncertainty'.</translation>
</message>
<message>
<source>Codes for each band, in the folder 'filled_cells'.</source>
<translation>Códigos de cada banda, en la carpeta 'filled_cells'.</translation>
</message>
<message>
<source>Write the clouds found</source>
<translation>Escribir las nubes encontradas</translation>
</message>
<message>
<source>In the folder clouds.</source>
<translation>En la carpeta clouds.</translation>
</message>
<message>
<source>Load the dates for the temporal controller</source>
<translation>Cargar las fechas para el controlador temporal</translation>
</message>
<message>
<source>Filled series</source>
<translation>Serie rellenada</translation>
</message>
<message>
<source>The files have the names and the layout of the input.</source>
<translation>Los archivos tienen los nombres y la disposición de la entrada.</translation>
</message>
<message>
<source>The verdict, each date's cover and error, pictures, and some pixels through time.</source>
<translation>El veredicto, la cobertura y el error de cada fecha, imágenes y algunos píxeles a lo largo del tiempo.</translation>
</message>
<message>
<source>Find clouds and shadows (recommended)</source>
<translation>Detectar nubes y sombras (recomendado)</translation>
</message>
<message>
<source>Maps cloud, thin cloud and shadow in one image or in a time series, with no settings.
It takes a colour image, four bands or more, or a series of a vegetation index. Other dates make it much better, and may be cloudy themselves. What the bands cannot tell, such as snow from cloud, is said in the log.
To replace the clouds too, use Fill gaps and clouds, or Fill gaps in a time series.</source>
<translation>Cartografía nubes, nubes delgadas y sombras en una imagen o en una serie temporal, sin ajustes.
Admite una imagen en color, cuatro bandas o más, o una serie de un índice de vegetación. Otras fechas lo mejoran mucho, y también pueden tener nubes. Lo que las bandas no distinguen, como la nieve de las nubes, se indica en el registro.
Para reemplazar además las nubes, use Rellenar huecos y nubes, o Rellenar huecos en una serie temporal.</translation>
</message>
<message>
<source>cloud mask, cloud detection, shadow, haze, cirrus, Fmask, SCL, s2cloudless, Sentinel-2, Landsat</source>
<translation>máscara de nubes, detección de nubes, sombra, bruma, cirros, Fmask, SCL, s2cloudless, Sentinel-2, Landsat</translation>
</message>
<message>
<source>Or the images of a series</source>
<translation>O las imágenes de una serie</translation>
</message>
<message>
<source>Files, a folder, a stack or NetCDF, in place of one image.</source>
<translation>Archivos, una carpeta, una pila o NetCDF, en lugar de una imagen.</translation>
</message>
<message>
<source>Clouds of each date</source>
<translation>Nubes de cada fecha</translation>
</message>
<message>
<source>For a series: a file for each date.</source>
<translation>Para una serie: un archivo por fecha.</translation>
</message>
<message>
<source>A series gets a band for each date.</source>
<translation>Una serie recibe una banda por fecha.</translation>
</message>
<message>
<source>The image to look at, with all its bands.</source>
<translation>La imagen que se examina, con todas sus bandas.</translation>
</message>
<message>
<source>Clouds found</source>
<translation>Nubes encontradas</translation>
</message>
<message>
<source>Pictures, the share of each class, and what could not be judged.</source>
<translation>Imágenes, la proporción de cada clase y lo que no se pudo juzgar.</translation>
</message>
<message>
<source>Share of cloud, thick or thin</source>
<translation>Proporción de nubes, gruesas o delgadas</translation>
</message>
<message>
<source>Share of shadow</source>
<translation>Proporción de sombra</translation>
</message>
<message>
<source>Fill gaps from a coarse image and another date (Fourier fusion)</source>
<translation>Rellenar los huecos con una imagen de baja resolución y otra fecha (fusión de Fourier)</translation>
</message>
<message>
<source>Takes broad structure from a coarse image of the same date, and fine detail from another date (Rulloni's method A).
Choose it when both have the input's bands and the coarse image is calibrated like the input. Its values are used as they are, so any difference between the sensors shows as stripes.</source>
<translation>Toma la estructura general de una imagen de baja resolución de la misma fecha, y el detalle fino, de otra fecha (método A de Rulloni).
Elíjalo cuando ambas tengan las bandas de la entrada y la imagen de baja resolución esté calibrada como la entrada. Sus valores se usan tal cual, así que cualquier diferencia entre los sensores se ve como franjas.</translation>
</message>
<message>
<source>Fill gaps from other dates (local histogram matching)</source>
<translation>Rellenar los huecos con otras fechas (ajuste local de histogramas)</translation>
</message>
<message>
<source>Copies pixels from other dates, matched to their surroundings by a local gain and bias (USGS phase 2).
Choose it for clear references of the same season and with the same bands, or to imitate the USGS's gap-filled products. A reference's clouds, snow and changed fields are copied into the gaps.</source>
<translation>Copia píxeles de otras fechas, ajustados a su entorno con una ganancia y un sesgo locales (fase 2 del USGS).
Elíjalo para referencias despejadas de la misma estación y con las mismas bandas, o para imitar los productos rellenados del USGS. Las nubes, la nieve y las parcelas que hayan cambiado en una referencia se copian en los huecos.</translation>
</message>
<message>
<source>Fill gaps from the image itself (neighbour fill)</source>
<translation>Rellenar los huecos con la propia imagen (relleno por vecinos)</translation>
</message>
<message>
<source>Sweeps the image, giving each missing pixel the mean of its known neighbours (Mohammed).
Choose it for gaps a few pixels wide, or to avoid new values in the data. It smears wide stripes and clouds: use the recommended 'Fill gaps and clouds' for those.</source>
<translation>Recorre la imagen y asigna a cada píxel sin datos la media de sus vecinos conocidos (Mohammed).
Elíjalo para huecos de pocos píxeles de ancho, o para evitar valores nuevos en los datos. Emborrona las franjas anchas y las nubes: para ellas, use el algoritmo recomendado, «Rellenar huecos y nubes».</translation>
</message>
<message>
<source>Fill gaps from other dates (similar pixels, NSPI)</source>
<translation>Rellenar los huecos con otras fechas (píxeles similares, NSPI)</translation>
</message>
<message>
<source>Fills each gap from nearby pixels that looked like it on another date (Chen's neighbourhood similar pixel interpolator).
Choose it for stripes over small fields or towns, with references that have the same bands, even from another season. It is not meant for holes wider than its window: use 'Fill gaps and clouds' for those.</source>
<translation>Rellena cada hueco con píxeles cercanos que se le parecían en otra fecha (interpolador de píxeles similares vecinos de Chen).
Elíjalo para franjas sobre parcelas pequeñas o zonas urbanas, con referencias que tengan las mismas bandas, aunque sean de otra estación. No está pensado para huecos más anchos que su ventana: para ellos, use «Rellenar huecos y nubes».</translation>
</message>
<message>
<source>Required: {names}</source>
<translation>Obligatorios: {names}</translation>
</message>
<message>
<source>Defaults: {values}</source>
<translation>Valores predeterminados: {values}</translation>
</message>
<message>
<source>Denoise a cube with a general filter (Gaussian to BM4D)</source>
<translation>Quitar el ruido de un cubo con un filtro general (de gaussiano a BM4D)</translation>
</message>
<message>
<source>Applies one of the general image filters that Cerra and others compare their method with.
Choose it to repeat that comparison. Denoise a cube and repair it does better, and faster. Non-local means and BM4D take an hour or so for a whole cube, and the log says how long before they start.</source>
<translation>Aplica uno de los filtros de imagen generales con los que Cerra y otros comparan su método.
Elíjalo para repetir esa comparación. El método recomendado para cubos lo hace mejor y más rápido. Las medias no locales y BM4D tardan cerca de una hora con un cubo entero, y el registro dice cuánto antes de empezar.</translation>
</message>
<message>
<source>Repair dead cells by a general method (interpolation to L0TV)</source>
<translation>Reparar celdas muertas con un método general (de interpolación a L0TV)</translation>
</message>
<message>
<source>Fills the dead cells of a cube by one of the general methods that Cerra and others compare theirs with.
Choose it to repeat that comparison. Denoise a cube and repair it does better. Valid cells never change.</source>
<translation>Rellena las celdas muertas de un cubo con uno de los métodos generales con los que Cerra y otros comparan el suyo.
Elíjalo para repetir esa comparación. El método recomendado para cubos lo hace mejor. Las celdas válidas nunca cambian.</translation>
</message>
<message>
<source>Denoise a cube by its main components (MNF)</source>
<translation>Eliminar el ruido de un cubo con sus componentes dominantes (MNF)</translation>
</message>
<message>
<source>Keeps the minimum noise fraction components that stand out from the noise, and repairs dead cells from them.
Choose it for speed, or when no pixel may be influenced by its neighbours. Do not choose it when you look for rare materials: one that is too rare to shape a component is lost with the noise.</source>
<translation>Conserva los componentes de la fracción mínima de ruido que destacan sobre el ruido y repara con ellos las celdas muertas.
Elíjalo por su rapidez, o cuando ningún píxel deba verse influido por sus vecinos. No lo elija si busca materiales escasos: uno demasiado escaso para formar un componente se pierde con el ruido.</translation>
</message>
<message>
<source>Denoise a cube and repair it (recommended)</source>
<translation>Corregir el ruido de un cubo y repararlo (recomendado)</translation>
</message>
<message>
<source>Removes noise and repairs dead cells, from all bands of each pixel and of its neighbours.
Choose it first for any hyperspectral cube. It keeps edges sharp, needs no settings, and can write the standard error of each cell. It does not remove haze or stripes that many bands share. With fewer than 10 bands, use Restore a band or Fill gaps.</source>
<translation>Elimina el ruido y repara las celdas muertas a partir de todas las bandas de cada píxel y de sus vecinos.
Es la primera opción para cualquier cubo hiperespectral. Mantiene nítidos los bordes, no necesita configuración y puede escribir el error estándar de cada celda. No elimina la bruma ni las franjas comunes a muchas bandas. Con menos de 10 bandas, use «Restaurar una banda» o «Rellenar huecos y nubes».</translation>
</message>
<message>
<source>Denoise a cube from its own spectra (sparse unmixing)</source>
<translation>Eliminar el ruido de un cubo con sus propios espectros (desmezclado disperso)</translation>
</message>
<message>
<source>Rebuilds each pixel as a mixture of a few smoothed pixels of the same cube, which removes noise and repairs dead cells.
Choose it to follow Cerra and others (2015), on scenes with large uniform areas. It is the slowest method for cubes, and each chosen band is solved apart. In towns and other finely mixed scenes the smoothing dims small bright objects: lower the smoothing or raise δ there.</source>
<translation>Reconstruye cada píxel como mezcla de unos pocos píxeles suavizados del mismo cubo, lo que elimina el ruido y repara las celdas muertas.
Elíjalo para seguir a Cerra y otros (2015), en escenas con grandes áreas uniformes. Es el método más lento para cubos, y cada banda elegida se resuelve por separado. En zonas urbanas y otras escenas muy heterogéneas, el suavizado atenúa los objetos pequeños y brillantes: en ellas, reduzca el suavizado o aumente δ.</translation>
</message>
<message>
<source>Denoise a cube from a few materials (unmixing)</source>
<translation>Eliminar el ruido de un cubo con unos pocos materiales (desmezclado)</translation>
</message>
<message>
<source>Rebuilds each pixel as a non-negative mixture of a few pure spectra, found in the cube or given by you.
Choose it when the scene has few materials, or when you want their abundances too. Whatever those spectra cannot make is lost, so it suits varied scenes badly.</source>
<translation>Reconstruye cada píxel como mezcla no negativa de unos pocos espectros puros, hallados en el cubo o aportados por usted.
Elíjalo cuando la escena tenga pocos materiales, o si también quiere sus abundancias. Se pierde todo lo que esos espectros no pueden formar, así que es poco adecuado para escenas variadas.</translation>
</message>
<message>
<source>A band for each material, with its share of each pixel. The shares need not sum to 1.</source>
<translation>Una banda por material, con su proporción en cada píxel. Las proporciones no tienen por qué sumar 1.</translation>
</message>
<message>
<source>Abundances</source>
<translation>Abundancias</translation>
</message>
<message>
<source>{name} is not a file. Save it as a GeoTIFF first (Export, Save As).</source>
<translation>{name} no es un archivo. Guarde antes la capa como GeoTIFF (Exportar, Guardar como).</translation>
</message>
<message>
<source>Cannot load the layer given as {name}. Check that it exists and opens in QGIS.</source>
<translation>No se puede cargar la capa indicada en {name}. Compruebe que existe y que se abre en QGIS.</translation>
</message>
<message>
<source>Find what is wrong, and mend it…</source>
<translation>Averiguar qué falla y repararlo…</translation>
</message>
<message>
<source>Add optional packages</source>
<translation>Añadir paquetes opcionales</translation>
</message>
<message>
<source>Try it on the sample</source>
<translation>Probarlo con la muestra</translation>
</message>
<message>
<source>Manual</source>
<translation>Manual de uso</translation>
</message>
<message>
<source>Select a raster in the Layers panel first, or choose Try it on the sample.</source>
<translation>Seleccione primero un ráster en el panel Capas, o elija Probarlo con la muestra.</translation>
</message>
<message>
<source>Cancelled. Nothing was written.</source>
<translation>Cancelado. No se escribió nada.</translation>
</message>
<message>
<source>Show the report</source>
<translation>Mostrar el informe</translation>
</message>
<message>
<source>Aqua granule to restored band 6 and NDSI</source>
<translation>De gránulo de Aqua a banda 6 restaurada y NDSI</translation>
</message>
<message>
<source>Imports an Aqua MODIS Level 1B granule, restores band 6, puts the stack on the map and computes the snow index.
The NDSI comes from the reflectance of bands 4 and 6. Clouds and water are not masked. For a granule near a pole, a polar CRS keeps more detail.</source>
<translation>Importa un gránulo de Aqua MODIS de nivel 1B, restaura la banda 6, lleva la pila al mapa y calcula el índice de nieve.
El NDSI sale de la reflectancia de las bandas 4 y 6. No se enmascaran nubes ni agua. Para un gránulo cercano a un polo, un SRC polar conserva más detalle.</translation>
</message>
<message>
<source>MODIS, MYD02HKM, dead detector, stripes, snow, warp, workflow</source>
<translation>detector muerto, franjas, nieve, reproyectar, flujo de trabajo, MODIS, MYD02HKM, dead detector, stripes, snow, warp, workflow</translation>
</message>
<message>
<source>Restored stack on the map</source>
<translation>Apilado restaurado y proyectado</translation>
</message>
<message>
<source>Bands 1 to 7, with their scale to reflectance.</source>
<translation>Bandas 1 a 7, con su escala a reflectancia.</translation>
</message>
<message>
<source>NDSI</source>
<translation>NDSI</translation>
</message>
<message>
<source>Nodata outside the swath, and where band 4 or 6 is missing.</source>
<translation>Sin datos fuera de la pasada y donde falta la banda 4 o la 6.</translation>
</message>
<message>
<source>Restored</source>
<translation>Restaurado</translation>
</message>
<message>
<source>Damage, restore and assess</source>
<translation>Dañar, restaurar y evaluar</translation>
</message>
<message>
<source>Damages a clean scene, restores it with 'Fill gaps and clouds', and measures the result against the clean scene.
Use it to try the plugin on the sample scene, or to see what error to expect on your kind of land. To rank several methods, use 'Compare methods on a scene'.</source>
<translation>Daña una escena intacta, la restaura con «Rellenar huecos y nubes» y mide el resultado frente a la escena intacta.
Úselo para probar el complemento con la escena de ejemplo, o para ver qué error cabe esperar en su tipo de terreno. Para ordenar varios métodos de mejor a peor, use «Comparar métodos en una escena».</translation>
</message>
<message>
<source>example, demo, tutorial, simulate, test, accuracy, workflow</source>
<translation>ejemplo, demostración, simular, prueba, exactitud, flujo de trabajo, example, demo, tutorial, simulate, test, accuracy, workflow</translation>
</message>
<message>
<source>Damage</source>
<translation>Daño</translation>
</message>
<message>
<source>The shape of what is lost.</source>
<translation>La forma de lo que se pierde.</translation>
</message>
<message>
<source>Lost cells are nodata.</source>
<translation>Las celdas perdidas quedan sin datos.</translation>
</message>
<message>
<source>{input} damaged</source>
<translation>{input} dañado</translation>
</message>
<message>
<source>Landsat 7 download to filled scene</source>
<translation>De descarga de Landsat 7 a escena rellenada</translation>
</message>
<message>
<source>Imports a Landsat 7 download and fills its stripes, and its clouds if you wish.
Other dates make the result better, above all under clouds. Prepare each with 'Import a Landsat download' first.</source>
<translation>Importa una descarga de Landsat 7 y rellena sus franjas y, si lo desea, sus nubes.
Otras fechas mejoran el resultado, sobre todo bajo las nubes. Prepare antes cada una con «Importar una descarga de Landsat».</translation>
</message>
<message>
<source>SLC-off, scan line, stripes, cloud, nodata, ETM+, USGS, tar, workflow</source>
<translation>línea de barrido, franjas, bandeado, nubes, sin datos, flujo de trabajo, SLC-off, scan line, stripes, cloud, nodata, ETM+, USGS, tar, workflow</translation>
</message>
<message>
<source>Cannot read {path}. Install the plugin again.</source>
<translation>No se puede leer {path}. Vuelva a instalar el complemento.</translation>
</message>
<message>
<source>{reason}. Activate its provider under Options, Processing, Providers.</source>
<translation>{reason}. Active su proveedor en Opciones, Procesado, Proveedores.</translation>
</message>
<message>
<source>To change the steps, open a copy of {path} in the model designer.</source>
<translation>Para cambiar los pasos, abra una copia de {path} en el diseñador de modelos.</translation>
</message>
<message>
<source>Cancelled. Only the finished steps wrote their outputs.</source>
<translation>Cancelado. Solo los pasos terminados escribieron sus salidas.</translation>
</message>
<message>
<source>Use numba for speed, where it is installed</source>
<translation>Usar numba para ganar velocidad, si está instalado</translation>
</message>
<message>
<source>{program} could not be started.</source>
<translation>No se pudo iniciar {program}.</translation>
</message>
<message>
<source>The cloud network: ukis-csmask and onnxruntime, about {size} MB. It tells snow from cloud without a shortwave band, and leaves less shadow.</source>
<translation>La red de nubes: ukis-csmask y onnxruntime, unos {size} MB. Distingue la nieve de las nubes sin una banda de onda corta, y deja menos sombra.</translation>
</message>
<message>
<source>numba and llvmlite, about {size} MB. Most methods run faster with them.</source>
<translation>numba y llvmlite, unos {size} MB. La mayoría de los métodos son más rápidos con ellos.</translation>
</message>
<message>
<source>RasterMend works without these. pip downloads them from the Python Package Index into the folder below. Nothing else in QGIS is changed, and you can remove them here.</source>
<translation>RasterMend funciona sin ellos. pip los descarga del Python Package Index a la carpeta de abajo. No se cambia nada más en QGIS, y puede quitarlos aquí.</translation>
</message>
<message>
<source>Remove</source>
<translation>Quitar</translation>
</message>
<message>
<source>Already there</source>
<translation>Ya está</translation>
</message>
<message>
<source>Install</source>
<translation>Instalar</translation>
</message>
<message>
<source>Removed. Restart QGIS to finish.</source>
<translation>Quitado. Reinicie QGIS para terminar.</translation>
</message>
<message>
<source>Downloading and installing. This can take some minutes.</source>
<translation>Descargando e instalando. Puede tardar unos minutos.</translation>
</message>
<message>
<source>Installed.</source>
<translation>Instalado.</translation>
</message>
<message>
<source>Installed. Restart QGIS to use it.</source>
<translation>Instalado. Reinicie QGIS para usarlo.</translation>
</message>
<message>
<source>Nothing was installed. Check that QGIS's Python has pip and can reach the internet. {reason}</source>
<translation>No se instaló nada. Compruebe que el Python de QGIS tiene pip y acceso a internet. {reason}</translation>
</message>
<message>
<source>{name} is missing. Give it a value.</source>
<translation>Falta {name}. Indique un valor.</translation>
</message>
<message>
<source>Report</source>
<translation>Informe</translation>
</message>
<message>
<source>HTML files (*.html)</source>
<translation>Archivos HTML (*.html)</translation>
</message>
<message>
<source>{name} is '{value}'. Give numbers separated by commas, such as 1,2.</source>
<translation>{name} es '{value}'. Indique números separados por comas, como 1,2.</translation>
</message>
<message>
<source>{name} must hold whole numbers, counted from 1.</source>
<translation>{name} debe contener números enteros, contados desde 1.</translation>
</message>
<message>
<source>Simulate a coarse image</source>
<translation>Simular una imagen de baja resolución</translation>
</message>
<message>
<source>Makes an image with larger pixels from a clean scene, as a coarser sensor might see it.
Use it to try the methods that fill gaps from a coarse image. A real coarse image has other bands and viewing angles, so expect larger errors from one.</source>
<translation>Crea, a partir de una escena intacta, una imagen con píxeles más grandes, como la vería un sensor de menor resolución.
Úselo para probar los métodos que rellenan huecos con una imagen de baja resolución. Una imagen real de ese tipo tiene otras bandas y otros ángulos de observación, así que con ella cabe esperar errores mayores.</translation>
</message>
<message>
<source>downsample, aggregate, block mean, resolution, simulate, test</source>
<translation>submuestrear, agregar, media por bloques, resolución, simular, prueba, downsample, aggregate, block mean, resolution, simulate, test</translation>
</message>
<message>
<source>Block mean</source>
<translation>Media por bloques</translation>
</message>
<message>
<source>Smooth</source>
<translation>Suavizada</translation>
</message>
<message>
<source>Shifted block mean</source>
<translation>Media por bloques desplazada</translation>
</message>
<message>
<source>How far the shifted kind is misregistered, in the input's pixels.</source>
<translation>El error de corregistro del tipo desplazado, en píxeles de la entrada.</translation>
</message>
<message>
<source>Clean raster</source>
<translation>Ráster intacto</translation>
</message>
<message>
<source>Missing cells are left out of the means.</source>
<translation>Las celdas sin datos se excluyen de las medias.</translation>
</message>
<message>
<source>Width of a coarse pixel (input pixels)</source>
<translation>Ancho de un píxel de baja resolución (píxeles de la entrada)</translation>
</message>
<message>
<source>5 makes 150 m pixels from 30 m ones.</source>
<translation>5 crea píxeles de 150 m a partir de píxeles de 30 m.</translation>
</message>
<message>
<source>Kind</source>
<translation>Tipo</translation>
</message>
<message>
<source>Smooth imitates a sensor's blur, and shifted a registration error.</source>
<translation>La suavizada imita el desenfoque de un sensor, y la desplazada, un error de corregistro.</translation>
</message>
<message>
<source>Shift down (pixels)</source>
<translation>Desplazamiento hacia abajo (píxeles)</translation>
</message>
<message>
<source>Shift right (pixels)</source>
<translation>Desplazamiento a la derecha (píxeles)</translation>
</message>
<message>
<source>Coarse image</source>
<translation>Imagen de baja resolución</translation>
</message>
<message>
<source>Floating point, in the input's units.</source>
<translation>En coma flotante, en las unidades de la entrada.</translation>
</message>
<message>
<source>{input} coarse</source>
<translation>{input} a baja resolución</translation>
</message>
<message>
<source>Import an EnMAP download</source>
<translation>Importar una descarga de EnMAP</translation>
</message>
<message>
<source>Makes one cube from an EnMAP product of Level 1B, 1C or 2A, with its defective cells as nodata.
Each band gets its wavelength, width, scale and offset, and bands with no data are marked bad. The hyperspectral algorithms take the cube with no further settings.
Level 1B is not on a map grid, and its two spectrometers are not aligned: import one at a time.</source>
<translation>Crea un único cubo a partir de un producto EnMAP de nivel 1B, 1C o 2A, y deja sin datos sus celdas defectuosas.
Cada banda recibe su longitud de onda, ancho, escala y desplazamiento, y las bandas vacías se marcan como defectuosas. Los algoritmos hiperespectrales aceptan el cubo sin más configuración.
El nivel 1B no está en una cuadrícula cartográfica y sus dos espectrómetros no están alineados: impórtelos por separado.</translation>
</message>
<message>
<source>hyperspectral, DLR, zip, METADATA.XML, L1B, L1C, L2A, pixel mask, wavelength, cube</source>
<translation>hiperespectral, máscara de píxeles, longitud de onda, cubo, hyperspectral, DLR, zip, METADATA.XML, L1B, L1C, L2A, pixel mask, wavelength, cube</translation>
</message>
<message>
<source>Both</source>
<translation>Ambos</translation>
</message>
<message>
<source>VNIR</source>
<translation>VNIR</translation>
</message>
<message>
<source>SWIR</source>
<translation>SWIR</translation>
</message>
<message>
<source>Download (zip or METADATA.XML)</source>
<translation>Descarga (zip o METADATA.XML)</translation>
</message>
<message>
<source>The archive, or the METADATA.XML file beside the unpacked images.</source>
<translation>El archivo comprimido, o el archivo METADATA.XML que acompaña a las imágenes descomprimidas.</translation>
</message>
<message>
<source>EnMAP products (*.zip *.ZIP *.gz *METADATA.XML *METADATA.xml);;All files (*)</source>
<translation>Productos EnMAP (*.zip *.ZIP *.gz *METADATA.XML *METADATA.xml);;Todos los archivos (*)</translation>
</message>
<message>
<source>Spectrometer</source>
<translation>Espectrómetro</translation>
</message>
<message>
<source>VNIR has the bands up to about 1000 nm, and SWIR those from about 900 nm.</source>
<translation>VNIR tiene las bandas hasta unos 1000 nm, y SWIR, las que van desde unos 900 nm.</translation>
</message>
<message>
<source>Apply the pixel mask</source>
<translation>Aplicar la máscara de píxeles</translation>
</message>
<message>
<source>Cells that the product marks as defective become nodata, so that they are repaired.</source>
<translation>Las celdas que el producto marca como defectuosas quedan sin datos, para que se reparen.</translation>
</message>
<message>
<source>EnMAP cube</source>
<translation>Cubo EnMAP</translation>
</message>
<message>
<source>The delivered integers, with their scale and offset.</source>
<translation>Los enteros originales, con su escala y desplazamiento.</translation>
</message>
<message>
<source>Import a Landsat download</source>
<translation>Importar una descarga de Landsat</translation>
</message>
<message>
<source>Stacks a Landsat 5, 7, 8 or 9 product of Collection 1 or 2, Level 1 or 2, with its gaps as nodata.
The bands are blue, green, red, near infrared and two shortwave infrared, in this order for every sensor. The fill algorithms take the stack with no further settings, as the damaged raster or as a reference.
The panchromatic band is left out. A raster that is already stacked needs no import.</source>
<translation>Apila un producto de Landsat 5, 7, 8 o 9 de la Colección 1 o 2, de nivel 1 o 2, y deja sin datos sus huecos.
Las bandas son azul, verde, rojo, infrarrojo cercano y dos de infrarrojo de onda corta, en este orden para todos los sensores. Los algoritmos de relleno aceptan el apilado sin más configuración, como ráster dañado o como referencia.
La banda pancromática se omite. Un ráster ya apilado no necesita importarse.</translation>
</message>
<message>
<source>USGS, EarthExplorer, tar, MTL, stack, SLC-off, gap mask, cloud mask, QA, ETM+, TM, OLI</source>
<translation>apilar, apilado, máscara de huecos, máscara de nubes, USGS, EarthExplorer, tar, MTL, stack, SLC-off, gap mask, cloud mask, QA, ETM+, TM, OLI</translation>
</message>
<message>
<source>Download (tar, tar.gz or MTL file)</source>
<translation>Descarga (tar, tar.gz o archivo MTL)</translation>
</message>
<message>
<source>The archive from the USGS, or the MTL file (txt, json or xml) beside the unpacked bands.</source>
<translation>El archivo comprimido del USGS, o el archivo MTL (txt, json o xml) que acompaña a las bandas descomprimidas.</translation>
</message>
<message>
<source>Landsat products (*.tar *.gz *.tgz *.zip *MTL.txt *MTL.json *MTL.xml);;All files (*)</source>
<translation>Productos Landsat (*.tar *.gz *.tgz *.zip *MTL.txt *MTL.json *MTL.xml);;Todos los archivos (*)</translation>
</message>
<message>
<source>Mask cloud and shadow</source>
<translation>Enmascarar nubes y sombras</translation>
</message>
<message>
<source>Makes them nodata, by the product's quality band, so that they are filled like gaps.</source>
<translation>Las deja sin datos, según la banda de calidad del producto, para que se rellenen como huecos.</translation>
</message>
<message>
<source>Add the thermal band</source>
<translation>Añadir la banda térmica</translation>
</message>
<message>
<source>As band 7: band 6 of TM, its low-gain form of ETM+, or band 10 of Landsat 8 and 9.</source>
<translation>Como banda 7: la banda 6 de TM, su versión de baja ganancia en ETM+, o la banda 10 de Landsat 8 y 9.</translation>
</message>
<message>
<source>Convert to reflectance</source>
<translation>Convertir a reflectancia</translation>
</message>
<message>
<source>Writes floating-point reflectance (top of atmosphere for Level 1) and kelvin. Otherwise the delivered integers are kept, with their scale and offset.</source>
<translation>Escribe en coma flotante la reflectancia (en el techo de la atmósfera para el nivel 1) y los kelvin. Si no, se conservan los enteros originales, con su escala y desplazamiento.</translation>
</message>
<message>
<source>Apply the gap masks</source>
<translation>Aplicar las máscaras de huecos</translation>
</message>
<message>
<source>Also removes the pixels that the USGS interpolated along each gap of Landsat 7 Level 1.</source>
<translation>Elimina también los píxeles que el USGS interpoló a lo largo de cada hueco en Landsat 7 de nivel 1.</translation>
</message>
<message>
<source>Landsat stack</source>
<translation>Apilado Landsat</translation>
</message>
<message>
<source>Six bands, or seven with the thermal one.</source>
<translation>Seis bandas, o siete con la térmica.</translation>
</message>
<message>
<source>Import a MODIS download</source>
<translation>Importar una descarga de MODIS</translation>
</message>
<message>
<source>Stacks bands 1 to 7 of a Terra or Aqua file, with dead and noisy detectors as nodata.
It takes Level 1B at 500 m or 1 km (MOD02HKM, MOD021KM), surface reflectance grids (such as MOD09GA and MOD09A1), and their MYD counterparts.
Level 1B stays in swath geometry, where each row is one detector. Restore it first, then put it on the map with 'Put a MODIS swath on the map'. That needs the geolocation file that is written beside the stack, so leave that file where it is.</source>
<translation>Apila las bandas 1 a 7 de un archivo de Terra o Aqua, con los detectores muertos y ruidosos como sin datos.
Admite el nivel 1B a 500 m o 1 km (MOD02HKM, MOD021KM), las mallas de reflectancia de superficie (como MOD09GA y MOD09A1) y sus equivalentes MYD.
El nivel 1B queda en geometría de barrido, donde cada fila es un detector. Restáurelo primero y llévelo luego al mapa con 'Llevar un barrido MODIS al mapa'. Eso requiere el archivo de geolocalización que se escribe junto a la pila, así que déjelo donde está.</translation>
</message>
<message>
<source>Aqua, Terra, HDF, granule, swath, Level 1B, MYD02HKM, MOD09, band 6, dead detector, stack</source>
<translation>gránulo, pasada, nivel 1B, banda 6, detector muerto, apilar, apilado, Aqua, Terra, HDF, granule, swath, Level 1B, MYD02HKM, MOD09, band 6, dead detector, stack</translation>
</message>
<message>
<source>Download (HDF file)</source>
<translation>Descarga (archivo HDF)</translation>
</message>
<message>
<source>The file as NASA delivers it.</source>
<translation>El archivo tal como lo distribuye la NASA.</translation>
</message>
<message>
<source>MODIS products (*.hdf *.HDF);;All files (*)</source>
<translation>Productos MODIS (*.hdf *.HDF);;Todos los archivos (*)</translation>
</message>
<message>
<source>Mask noisy detectors too</source>
<translation>Enmascarar también los detectores ruidosos</translation>
</message>
<message>
<source>Cells that the file marks as noisy become nodata, like dead ones.</source>
<translation>Las celdas que el archivo marca como ruidosas pasan a sin datos, como las muertas.</translation>
</message>
<message>
<source>MODIS stack</source>
<translation>Apilado MODIS</translation>
</message>
<message>
<source>The delivered integers, with their scale to reflectance.</source>
<translation>Los enteros originales, con su escala a reflectancia.</translation>
</message>
<message>
<source>Why cells are missing</source>
<translation>Causa de la falta de datos</translation>
</message>
<message>
<source>Level 1B, for each band: 0 valid, 1 dead detector, 2 noisy detector, 3 saturated, 4 aggregation failed, 5 count missing, 6 fill, 7 other fault.</source>
<translation>Nivel 1B, para cada banda: 0 válido, 1 detector muerto, 2 detector ruidoso, 3 saturado, 4 fallo de agregación, 5 falta el nivel digital, 6 valor de relleno, 7 otro fallo.</translation>
</message>
<message>
<source>Import a Sentinel-2 download</source>
<translation>Importar una descarga de Sentinel-2</translation>
</message>
<message>
<source>Stacks the ten 10 m and 20 m bands of a Sentinel-2 product of Level 2A or 1C, with their wavelengths.
It reads a SAFE folder or zip, or a folder with a GeoTIFF for each band. The offset of baseline 04.00 and later is declared, so that old and new dates agree. The date is kept for Fill gaps in a time series.
The 60 m bands are left out. A raster that is already stacked needs no import.</source>
<translation>Apila las diez bandas de 10 m y 20 m de un producto Sentinel-2 de nivel 2A o 1C, con sus longitudes de onda.
Lee una carpeta o un zip SAFE, o una carpeta con un GeoTIFF por banda. Se declara el desplazamiento de la línea base 04.00 y posteriores, para que las fechas antiguas y nuevas concuerden. La fecha se conserva para Rellenar huecos en una serie temporal.
Las bandas de 60 m se omiten. Un ráster ya apilado no necesita importarse.</translation>
</message>
<message>
<source>Copernicus, ESA, SAFE, zip, COG, MSI, L2A, L1C, SCL, cloud mask, stack</source>
<translation>Copernicus, ESA, SAFE, zip, COG, MSI, L2A, L1C, SCL, máscara de nubes, apilar</translation>
</message>
<message>
<source>Download (zip, folder or MTD file)</source>
<translation>Descarga (zip, carpeta o archivo MTD)</translation>
</message>
<message>
<source>The zip, the SAFE folder or its MTD_MSIL2A.xml, or a folder of bands or any one band in it.</source>
<translation>El zip, la carpeta SAFE o su MTD_MSIL2A.xml, o una carpeta de bandas o cualquiera de sus bandas.</translation>
</message>
<message>
<source>Sentinel-2 products (*.zip MTD_MSIL*.xml *.tif *.jp2);;All files (*)</source>
<translation>Productos Sentinel-2 (*.zip MTD_MSIL*.xml *.tif *.jp2);;Todos los archivos (*)</translation>
</message>
<message>
<source>Pixel size</source>
<translation>Tamaño del píxel</translation>
</message>
<message>
<source>Finer bands are averaged, and coarser ones interpolated.</source>
<translation>Las bandas más finas se promedian y las más gruesas se interpolan.</translation>
</message>
<message>
<source>Writes floating-point reflectance. Otherwise the integers are kept, with their scale and offset.</source>
<translation>Escribe la reflectancia en coma flotante. Si no, se conservan los enteros, con su escala y su desplazamiento.</translation>
</message>
<message>
<source>Offset of the stored values</source>
<translation>Desplazamiento de los valores almacenados</translation>
</message>
<message>
<source>0 or -1000. By default the product's, or for GeoTIFFs what their darkest values suggest.</source>
<translation>0 o -1000. Por defecto, el del producto o, en los GeoTIFF, el que sugieren sus valores más oscuros.</translation>
</message>
<message>
<source>Sentinel-2 stack</source>
<translation>Pila de Sentinel-2</translation>
</message>
<message>
<source>Bands 2 to 8, 8A, 11 and 12.</source>
<translation>Bandas 2 a 8, 8A, 11 y 12.</translation>
</message>
<message>
<source>Normalised difference (NDSI, NDVI)</source>
<translation>Diferencia normalizada (NDSI, NDVI)</translation>
</message>
<message>
<source>Computes (first − second) / (first + second) from two bands, after their scale and offset.
For the snow index NDSI, choose bands 4 and 6 of a MODIS stack, or 2 and 5 of a Landsat stack. Where a reflectance is negative, the index can lie outside −1 to 1.</source>
<translation>Calcula (primera − segunda) / (primera + segunda) a partir de dos bandas, tras aplicar su escala y desplazamiento.
Para el índice de nieve NDSI, elija las bandas 4 y 6 de un apilado MODIS, o 2 y 5 de un apilado Landsat. Donde una reflectancia es negativa, el índice puede salirse del intervalo de −1 a 1.</translation>
</message>
<message>
<source>NDSI, NDVI, NDWI, snow, vegetation, index, normalized</source>
<translation>nieve, vegetación, índice, normalizada, NDSI, NDVI, NDWI, snow, vegetation, index, normalized</translation>
</message>
<message>
<source>A restored or imported stack.</source>
<translation>Un apilado restaurado o importado.</translation>
</message>
<message>
<source>First band</source>
<translation>Primera banda</translation>
</message>
<message>
<source>Green for NDSI, near infrared for NDVI.</source>
<translation>Verde para el NDSI, infrarrojo cercano para el NDVI.</translation>
</message>
<message>
<source>Second band</source>
<translation>Segunda banda</translation>
</message>
<message>
<source>Shortwave infrared at 1.6 µm for NDSI, red for NDVI.</source>
<translation>Infrarrojo de onda corta a 1.6 µm para el NDSI, rojo para el NDVI.</translation>
</message>
<message>
<source>Index</source>
<translation>Índice</translation>
</message>
<message>
<source>Nodata where either band is missing or their sum is 0.</source>
<translation>Sin datos donde falta alguna de las dos bandas o su suma es 0.</translation>
</message>
<message>
<source>Load the sample scene</source>
<translation>Cargar la escena de ejemplo</translation>
</message>
<message>
<source>Writes a small, clean Landsat 7 scene of Olinda, Brazil, with six bands.
To try the plugin, run 'Simulate damage' on it, restore the result, and compare with 'Assess against the truth'. The scene is USGS data, taken from the R package stars (Apache License 2.0).</source>
<translation>Escribe una pequeña escena intacta de Landsat 7 de Olinda (Brasil), con seis bandas.
Para probar el complemento, aplíquele «Simular daños», restaure el resultado y compare con «Evaluar frente a la imagen verdadera». La escena procede de datos del USGS, tomados del paquete stars de R (Apache License 2.0).</translation>
</message>
<message>
<source>example, demo, tutorial, test data, Olinda</source>
<translation>ejemplo, demostración, datos de prueba, example, demo, tutorial, test data, Olinda</translation>
</message>
<message>
<source>Sample scene</source>
<translation>Escena de ejemplo</translation>
</message>
<message>
<source>Blue, green, red, near infrared and two shortwave infrared bands.</source>
<translation>Azul, verde, rojo, infrarrojo cercano y dos bandas de infrarrojo de onda corta.</translation>
</message>
<message>
<source>Make cloudy sample dates</source>
<translation>Crear fechas de ejemplo con nubes</translation>
</message>
<message>
<source>Writes five dates with clouds and shadows, and no mask, to try the tools on.
They are simulated from the sample scene of Olinda: its plants grow from date to date, and the clouds are drawn at random. Real clouds and real change are harder.</source>
<translation>Escribe cinco fechas con nubes y sombras, y sin máscara, para probar las herramientas.
Se simulan a partir de la escena de ejemplo de Olinda: sus plantas crecen de una fecha a otra, y las nubes se dibujan al azar. Las nubes y los cambios reales son más difíciles.</translation>
</message>
<message>
<source>Cloudy dates</source>
<translation>Fechas con nubes</translation>
</message>
<message>
<source>A file for each date.</source>
<translation>Un archivo por cada fecha.</translation>
</message>
<message>
<source>Ground without clouds</source>
<translation>Terreno sin nubes</translation>
</message>
<message>
<source>That of {date}, to compare a result with.</source>
<translation>El de {date}, para comparar un resultado con él.</translation>
</message>
<message>
<source>Landsat 7 SLC-off stripes</source>
<translation>Franjas SLC-off de Landsat 7</translation>
</message>
<message>
<source>Dead detector rows (Aqua band 6 by default)</source>
<translation>Filas de detectores muertos (por defecto, banda 6 de Aqua)</translation>
</message>
<message>
<source>Dead columns in single bands</source>
<translation>Columnas muertas en bandas sueltas</translation>
</message>
<message>
<source>Cloud-shaped holes</source>
<translation>Huecos con forma de nube</translation>
</message>
<message>
<source>Noise only</source>
<translation>Solo ruido</translation>
</message>
<message>
<source>Stripes: a gain and an offset for each column</source>
<translation>Franjas: una ganancia y un desplazamiento por columna</translation>
</message>
<message>
<source>Stripes: a repeating set of detectors</source>
<translation>Franjas: un conjunto de detectores que se repite</translation>
</message>
<message>
<source>Stripes: light and dark scans</source>
<translation>Franjas: barridos claros y oscuros</translation>
</message>
<message>
<source>Stripes: a few hot lines</source>
<translation>Franjas: unas pocas líneas calientes</translation>
</message>
<message>
<source>Stripes: along a part of each column</source>
<translation>Franjas: en una parte de cada columna</translation>
</message>
<message>
<source>Add noise at this SNR</source>
<translation>Añadir ruido con esta SNR</translation>
</message>
<message>
<source>Signal power over noise power, not decibels. For noise only, the default is 166.</source>
<translation>Potencia de la señal dividida por la del ruido, no decibelios. Para solo ruido, el valor predeterminado es 166.</translation>
</message>
<message>
<source>SNR by wavelength</source>
<translation>SNR por longitud de onda</translation>
</message>
<message>
<source>Pairs of a wavelength in nm and an SNR, such as 420,166,800,500,2400,90, in place of one SNR. If the bands have no wavelengths, their numbers stand for them.</source>
<translation>Pares de una longitud de onda en nm y una SNR, como 420,166,800,500,2400,90, en lugar de una sola SNR. Si las bandas no tienen longitudes de onda, se usan sus números.</translation>
</message>
<message>
<source>Simulate damage</source>
<translation>Simular daños</translation>
</message>
<message>
<source>Cuts stripes, dead rows, dead columns or cloud holes into a clean scene, or adds noise or light and dark stripes.
Restore the result and assess it against the clean scene to see how a method does on your kind of land.</source>
<translation>Recorta franjas, filas muertas, columnas muertas o huecos de nubes en una escena limpia, o añade ruido o franjas claras y oscuras.
Restaure el resultado y evalúelo frente a la escena limpia para ver cómo funciona un método en su tipo de terreno.</translation>
</message>
<message>
<source>SLC-off, stripes, cloud, noise, band 6, simulate, test</source>
<translation>franjas, nubes, ruido, banda 6, simular, prueba, SLC-off, stripes, cloud, noise, band 6, simulate, test</translation>
</message>
<message>
<source>Damaged pixels</source>
<translation>Píxeles dañados</translation>
</message>
<message>
<source>The scene to damage. It is not changed.</source>
<translation>La escena que se va a dañar. El original no se modifica.</translation>
</message>
<message>
<source>Bands to damage</source>
<translation>Bandas que dañar</translation>
</message>
<message>
<source>By default all; for dead rows, band 6, or the last band if there are fewer.</source>
<translation>Por defecto, todas; para filas muertas, la banda 6, o la última si hay menos.</translation>
</message>
<message>
<source>Widest stripe (pixels)</source>
<translation>Ancho máximo de franja (píxeles)</translation>
</message>
<message>
<source>Real SLC-off gaps reach 14 pixels at a scene's edge.</source>
<translation>Los huecos SLC-off reales alcanzan 14 píxeles en el borde de la escena.</translation>
</message>
<message>
<source>Stripes as in a whole scene</source>
<translation>Franjas como en una escena completa</translation>
</message>
<message>
<source>They grow from nothing in the centre. Otherwise the raster lies near a scene's edge.</source>
<translation>Crecen desde cero en el centro. Si no, se supone que el ráster está cerca del borde de una escena.</translation>
</message>
<message>
<source>Dead detectors</source>
<translation>Detectores muertos</translation>
</message>
<message>
<source>The rows of each period that are lost, counted from 1. By default those of Aqua band 6.</source>
<translation>Las filas de cada período que se pierden, contadas desde 1. Por defecto, las de la banda 6 de Aqua.</translation>
</message>
<message>
<source>The rows after which the pattern repeats.</source>
<translation>El número de filas tras el que se repite el patrón.</translation>
</message>
<message>
<source>Share of dead columns</source>
<translation>Proporción de columnas muertas</translation>
</message>
<message>
<source>The chance that a column of a band is dead, or a line hot.</source>
<translation>La probabilidad de que una columna de una banda esté muerta, o de que una línea esté caliente.</translation>
</message>
<message>
<source>Cloud cover</source>
<translation>Cobertura de nubes</translation>
</message>
<message>
<source>The share of the scene that the holes hide.</source>
<translation>La proporción de la escena que ocultan los huecos.</translation>
</message>
<message>
<source>Cloud size (pixels)</source>
<translation>Tamaño de las nubes (píxeles)</translation>
</message>
<message>
<source>The typical width of a hole.</source>
<translation>El ancho típico de un hueco.</translation>
</message>
<message>
<source>Angle of the stripes (degrees)</source>
<translation>Ángulo de las franjas (grados)</translation>
</message>
<message>
<source>For light and dark stripes, clockwise from the columns. By default 0, or 90 for detectors and scans.</source>
<translation>Para franjas claras y oscuras, en sentido horario desde las columnas. Por defecto 0, o 90 para detectores y barridos.</translation>
</message>
<message>
<source>Size of the stripes</source>
<translation>Tamaño de las franjas</translation>
</message>
<message>
<source>Their offsets, in standard deviations of the band. Gains are three tenths of this.</source>
<translation>Sus desplazamientos, en desviaciones estándar de la banda. Las ganancias son tres décimas de esto.</translation>
</message>
<message>
<source>Mask of the damage</source>
<translation>Máscara del daño</translation>
</message>
<message>
<source>1 where a cell was lost; one band, or one per band if they differ.</source>
<translation>1 donde se perdió una celda; una sola banda, o una por banda si difieren.</translation>
</message>
<message>
<source>Put a MODIS swath on the map</source>
<translation>Llevar un barrido MODIS al mapa</translation>
</message>
<message>
<source>Warps an imported or restored MODIS swath to a map, whole, by nearest neighbour.
Restore it first: after warping, rows are no longer detectors. In degrees, a swath across the antimeridian runs past 180°. Near a pole, a polar CRS keeps more detail.</source>
<translation>Proyecta a un mapa, entero y por vecino más próximo, un barrido MODIS importado o restaurado.
Restáurelo primero: tras proyectarlo, las filas ya no son detectores. En grados, un barrido que cruza el antimeridiano pasa de 180°. Cerca de un polo, un SRC polar conserva más detalle.</translation>
</message>
<message>
<source>MODIS, swath, granule, warp, reproject, georeference, geolocation</source>
<translation>MODIS, barrido, gránulo, reproyectar, georreferenciar, geolocalización, swath, warp</translation>
</message>
<message>
<source>Swath</source>
<translation>Barrido</translation>
</message>
<message>
<source>A Level 1B stack from the importer, restored or not.</source>
<translation>Una pila de nivel 1B del importador, restaurada o no.</translation>
</message>
<message>
<source>CRS of the map</source>
<translation>SRC del mapa</translation>
</message>
<message>
<source>The swath is warped to it, by nearest neighbour.</source>
<translation>La pasada se reproyecta a él por vecino más próximo.</translation>
</message>
<message>
<source>Pixel size (map units)</source>
<translation>Tamaño de píxel (unidades del mapa)</translation>
</message>
<message>
<source>Such as 500 in metres, or 0.005 in degrees. By default the map has about the swath's size.</source>
<translation>Por ejemplo 500 en metros o 0.005 en grados. Por defecto el mapa tiene más o menos el tamaño del barrido.</translation>
</message>
<message>
<source>Stack on the map</source>
<translation>Pila en el mapa</translation>
</message>
<message>
<source>It keeps the bands' names, nodata and scale.</source>
<translation>Conserva los nombres, el valor sin datos y la escala de las bandas.</translation>
</message>
<message>
<source>On the map</source>
<translation>En el mapa</translation>
</message>
<message>
<source>Valid</source>
<translation>Válido</translation>
</message>
<message>
<source>Damaged</source>
<translation>Dañado</translation>
</message>
<message>
<source>Class {number}</source>
<translation>Clase {number}</translation>
</message>
<message>
<source>Restored ({method})</source>
<translation>Restaurado ({method})</translation>
</message>
<message>
<source>Filled cells</source>
<translation>Celdas rellenadas</translation>
</message>
<message>
<source>Standard error</source>
<translation>Error estándar</translation>
</message>
<message>
<source>0 clear, 1 cloud, 2 thin cloud, 3 shadow, 255 no data.</source>
<translation>0 despejado, 1 nube, 2 nube fina, 3 sombra, 255 sin datos.</translation>
</message>
<message>
<source>Filled pixels</source>
<translation>Píxeles rellenados</translation>
</message>
<message>
<source>Pixels left unfilled</source>
<translation>Píxeles sin rellenar</translation>
</message>
<message>
<source>Missing pixels outside the image</source>
<translation>Píxeles faltantes fuera de la imagen</translation>
</message>
<message>
<source>Estimated RMSE (needs a report)</source>
<translation>RMSE estimado (requiere un informe)</translation>
</message>
<message>
<source>Verdict: good, fair, poor or not measured (needs a report)</source>
<translation>Veredicto: good, fair, poor o not measured (requiere un informe)</translation>
</message>
<message>
<source>Summary</source>
<translation>Resumen</translation>
</message>
<message>
<source>Warnings, one on each line</source>
<translation>Avisos, uno por línea</translation>
</message>
<message>
<source>cloud removal, remove clouds, gapfill, gap filling, fill nodata, inpaint, interpolate, void, DEM, SLC-off, scan line, stripes, shadow, hole, Landsat 7, ETM+, Sentinel-2</source>
<translation>quitar nubes, eliminar nubes, rellenar huecos, gapfill, rellenar sin datos, interpolar, vacío, MDE, SLC-off, línea de barrido, franjas, sombra, hueco, Landsat 7, ETM+, Sentinel-2</translation>
</message>
<message>
<source>band 6, MODIS, Aqua, dead detector, dropped lines, missing lines, repair band, stripes, destripe, nodata, snow</source>
<translation>banda 6, MODIS, Aqua, detector muerto, líneas perdidas, líneas que faltan, reparar banda, franjas, bandeado, sin datos, nieve</translation>
</message>
<message>
<source>hyperspectral, noise removal, noise reduction, denoise, dead pixel, bad column, bad band, cube, EnMAP, AVIRIS, PRISMA, Hyperion</source>
<translation>hiperespectral, eliminar ruido, reducción de ruido, píxel muerto, columna defectuosa, banda defectuosa, cubo, EnMAP, AVIRIS, PRISMA, Hyperion</translation>
</message>
<message>
<source>Pictures, counts and the error measured on hidden pixels, with the same figures as JSON beside it.</source>
<translation>Imágenes, recuentos y el error medido en píxeles ocultados, con las mismas cifras en un JSON adjunto.</translation>
</message>
<message>
<source>For each band: 0 valid, 1 filled, 2 filled by fallback, 3 left unfilled.</source>
<translation>Para cada banda: 0 válido, 1 rellenado, 2 rellenado con el método de respaldo, 3 sin rellenar.</translation>
</message>
<message>
<source>The standard error of each restored cell. About 90% of true values lie within 1.645 standard errors of the restored ones.</source>
<translation>El error estándar de cada celda restaurada. Cerca del 90% de los valores verdaderos queda a menos de 1.645 errores estándar del valor restaurado.</translation>
</message>
<message>
<source>Its zips, tars, SAFE folders and rasters are read as they came, with their quality bands.</source>
<translation>Sus zip, tar, carpetas SAFE y rásteres se leen tal como llegaron, con sus bandas de calidad.</translation>
</message>
<message>
<source>Images of the series</source>
<translation>Imágenes de la serie</translation>
</message>
<message>
<source>A file for each date or each band of a date, a folder, a stack with a band for each date, or NetCDF.</source>
<translation>Un archivo por fecha o por banda de cada fecha, una carpeta, una pila con una banda por fecha, o NetCDF.</translation>
</message>
<message>
<source>The table of curves</source>
<translation>La tabla de curvas</translation>
</message>
<message>
<source>All dates as one raster</source>
<translation>Todas las fechas en un solo ráster</translation>
</message>
<message>
<source>{name} is missing, or its value is not allowed.</source>
<translation>Falta {name}, o su valor no está permitido.</translation>
</message>
<message>
<source>Give INPUTS or FOLDER.</source>
<translation>Indique INPUTS o FOLDER.</translation>
</message>
<message>
<source>extent needs an input that is a file. Slice the array instead.</source>
<translation>extent requiere que la entrada sea un archivo. Recorte la matriz en su lugar.</translation>
</message>
<message>
<source>Its output exists. To redo it, give --overwrite.</source>
<translation>Su salida ya existe. Para rehacerla, indique --overwrite.</translation>
</message>
<message>
<source>{path} exists, and is no earlier result of this scene. Move it, or give --overwrite.</source>
<translation>{path} ya existe y no es un resultado anterior de esta escena. Muévalo o indique --overwrite.</translation>
</message>
<message>
<source>output and output_folder need inputs that are files. An array's result is returned.</source>
<translation>output y output_folder necesitan entradas que sean archivos. El resultado de una matriz se devuelve.</translation>
</message>
<message>
<source>Give coarse_series as files, or as one array that holds all its dates.</source>
<translation>Indique coarse_series como archivos, o como una sola matriz con todas sus fechas.</translation>
</message>
<message>
<source>Its dates are given as coarse_dates.</source>
<translation>Sus fechas se indican en coarse_dates.</translation>
</message>
<message>
<source>Left out {count} earlier result(s), such as {name}.</source>
<translation>Se han omitido {count} resultado(s) anterior(es), como {name}.</translation>
</message>
<message>
<source>Two outputs are both {path}. Give each its own name.</source>
<translation>Dos salidas tienen la misma ruta, {path}. Dé a cada una su propio nombre.</translation>
</message>
<message>
<source>{name} is an open dataset. Give its path, or the array that it holds.</source>
<translation>{name} es un conjunto de datos abierto. Indique su ruta o la matriz que contiene.</translation>
</message>
<message>
<source>{name} has shape {shape}, which looks like (rows, columns, bands). Give band_axis=-1, or band_axis=0 if the bands do come first.</source>
<translation>{name} tiene la forma {shape}, que parece (filas, columnas, bandas). Indique band_axis=-1, o band_axis=0 si las bandas van primero.</translation>
</message>
<message>
<source>{name} must hold real numbers, but is {dtype} with shape {shape}.</source>
<translation>{name} debe contener números reales, pero es {dtype} con forma {shape}.</translation>
</message>
<message>
<source>The masks of a series of files must be files, or arrays with coordinates and times.</source>
<translation>Las máscaras de una serie de archivos deben ser archivos, o matrices con coordenadas y fechas.</translation>
</message>
<message>
<source>output_folder needs inputs that are files. An array's result is returned.</source>
<translation>output_folder necesita entradas que sean archivos. El resultado de una matriz se devuelve.</translation>
</message>
<message>
<source>output and report need an input that is a file. For an array, give details=True.</source>
<translation>output y report requieren que la entrada sea un archivo. Para una matriz, indique details=True.</translation>
</message>
<message>
<source>The mask holds 0 and 255, and either could mark the gaps. Give True where data is missing: mask == 255 if that is cloud, or mask == 0 for rasterio's, where 255 is valid.</source>
<translation>La máscara contiene 0 y 255, y cualquiera podría marcar los huecos. Indique True donde falten datos: mask == 255 si son nubes, o mask == 0 para las de rasterio, donde 255 es válido.</translation>
</message>
<message>
<source>{name} has shape {shape}. Give (rows, columns) or (bands, rows, columns).</source>
<translation>{name} tiene la forma {shape}. Indique (filas, columnas) o (bandas, filas, columnas).</translation>
</message>
<message>
<source>band_axis is {value}. Give 0 for the first axis, or -1 for the last.</source>
<translation>band_axis es {value}. Indique 0 para el primer eje o -1 para el último.</translation>
</message>
<message>
<source>The series has the dimensions {dimensions}. Name one time.</source>
<translation>La serie tiene las dimensiones {dimensions}. Llame time a una de ellas.</translation>
</message>
<message>
<source>A date of the series is missing (NaT). Drop that image, or give dates.</source>
<translation>Falta una fecha de la serie (NaT). Quite esa imagen, o indique las fechas.</translation>
</message>
<message>
<source>{name} has no variable with rows and columns.</source>
<translation>{name} no tiene ninguna variable con filas y columnas.</translation>
</message>
<message>
<source>{name} has the dimensions {dimensions}. Each variable must be one band.</source>
<translation>{name} tiene las dimensiones {dimensions}. Cada variable debe ser una banda.</translation>
</message>
<message>
<source>{name} has the dimensions {dimensions}. Beside rows and columns it may have only one.</source>
<translation>{name} tiene las dimensiones {dimensions}. Además de filas y columnas solo puede tener una.</translation>
</message>
<message>
<source>{name} has the dimensions {dimensions}. Rename those of rows and columns to y and x.</source>
<translation>{name} tiene las dimensiones {dimensions}. Llame y y x a las de filas y columnas.</translation>
</message>
<message>
<source>Files need GDAL's Python bindings, which are missing or broken. Install your distribution's python3-gdal and make the venv with its Python and --system-site-packages, or install conda's gdal, or read the file yourself and give the array.</source>
<translation>Los archivos necesitan los enlaces de GDAL para Python, que faltan o están rotos. Instale el python3-gdal de su distribución y cree el entorno virtual con su Python y --system-site-packages, o instale el gdal de conda, o lea usted el archivo y pase la matriz.</translation>
</message>
<message>
<source>Polygons need a file, or an array with coordinates. Give a mask of its shape.</source>
<translation>Los polígonos necesitan un archivo, o una matriz con coordenadas. Dé una máscara con su forma.</translation>
</message>
<message>
<source>The CRS '{crs}' is not known.</source>
<translation>No se conoce el SRC '{crs}'.</translation>
</message>
<message>
<source>a reference</source>
<translation>una referencia</translation>
</message>
<message>
<source>the mask</source>
<translation>la máscara</translation>
</message>
<message>
<source>the image</source>
<translation>la imagen</translation>
</message>
<message>
<source>The mask has {bands} bands. Give one band, or one for each of the input's {expected}.</source>
<translation>La máscara tiene {bands} bandas. Indique una con una sola banda, o con una por cada una de las {expected} de la entrada.</translation>
</message>
<message>
<source>The mask is True exactly where the image is valid. Give ~mask, or no mask.</source>
<translation>La máscara es True justo donde la imagen es válida. Indique ~mask, o ninguna máscara.</translation>
</message>
<message>
<source>{name} has other coordinates than the image. Use rio.reproject_match first.</source>
<translation>{name} tiene otras coordenadas que la imagen. Use antes rio.reproject_match.</translation>
</message>
<message>
<source>{name} and the image have the same size, but their coordinates lie apart and one has no CRS. They were laid pixel on pixel.</source>
<translation>{name} y la imagen tienen el mismo tamaño, pero sus coordenadas no coinciden y a una le falta el SRC. Se superpusieron píxel a píxel.</translation>
</message>
<message>
<source>{name} has {shape} rows and columns, but the image has {size}. Check the order of its axes and band_axis, or give both with coordinates to have them aligned.</source>
<translation>{name} tiene {shape} filas y columnas, pero la imagen tiene {size}. Revise el orden de sus ejes y band_axis, o dé ambas con coordenadas para que se alineen.</translation>
</message>
<message>
<source>coarse has shape {shape}, and does not cover the image's {size} in whole blocks from its corner. Resample it, or give both with coordinates.</source>
<translation>coarse tiene la forma {shape}, y no cubre los {size} de la imagen en bloques enteros desde su esquina. Remuestréela, o dé ambas con coordenadas.</translation>
</message>
<message>
<source>{name} holds or matches no raster.</source>
<translation>{name} no contiene ni coincide con ningún ráster.</translation>
</message>
<message>
<source>Several scenes need a folder for their results, not {name}.</source>
<translation>Varias escenas necesitan una carpeta para sus resultados, no {name}.</translation>
</message>
<message>
<source>Cannot write in the folder {folder} ({reason}). Choose another.</source>
<translation>No se puede escribir en la carpeta {folder} ({reason}). Elija otra.</translation>
</message>
<message>
<source>{path} is one of the inputs, which are never written. Choose another name.</source>
<translation>{path} es una de las entradas, que nunca se sobrescriben. Elija otro nombre.</translation>
</message>
<message>
<source>Two outputs are both {path}: one of {first} and one of {second}. Rename either, or restore them into different folders.</source>
<translation>Dos salidas son {path}: una de {first} y otra de {second}. Cambie el nombre de una escena o restáurelas en carpetas distintas.</translation>
</message>
<message>
<source>curves needs inputs that are files. Select from the array that is returned instead.</source>
<translation>curves necesita entradas que sean archivos. En su lugar, seleccione en la matriz devuelta.</translation>
</message>
<message>
<source>{name} has shape {shape}. Give (dates, rows, columns) or (dates, bands, rows, columns).</source>
<translation>{name} tiene la forma {shape}. Indique (fechas, filas, columnas) o (fechas, bandas, filas, columnas).</translation>
</message>
<message>
<source>There are {count} dates, but the series or its masks have another number.</source>
<translation>Hay {count} fechas, pero la serie o sus máscaras tienen otro número.</translation>
</message>
<message>
<source>No mask has the date {date}.</source>
<translation>Ninguna máscara tiene la fecha {date}.</translation>
</message>
<message>
<source>Did you mean {name}?</source>
<translation>¿Quiso decir {name}?</translation>
</message>
<message>
<source>There is no option {name}. {hint}</source>
<translation>No existe la opción {name}. {hint}</translation>
</message>
<message>
<source>{name} is '{value}'. Give True or False.</source>
<translation>{name} es '{value}'. Indique True o False.</translation>
</message>
<message>
<source>Give numbers separated by commas, such as 1,2.</source>
<translation>Indique números separados por comas, como 1,2.</translation>
</message>
<message>
<source>Give one number.</source>
<translation>Indique un solo número.</translation>
</message>
<message>
<source>{name} is '{value}'. {wanted}</source>
<translation>{name} es '{value}'. {wanted}</translation>
</message>
<message>
<source>Give a whole number.</source>
<translation>Indique un número entero.</translation>
</message>
<message>
<source>Reading the truth.</source>
<translation>Leyendo la imagen verdadera.</translation>
</message>
<message>
<source>Measuring.</source>
<translation>Midiendo.</translation>
</message>
<message>
<source>INPUT and TRUTH have no valid cell in common. Check their nodata and their extents.</source>
<translation>INPUT y TRUTH no tienen ninguna celda válida en común. Compruebe sus valores sin datos y sus extensiones.</translation>
</message>
<message>
<source>None of the damaged cells has a value in INPUT. Give the restored raster as INPUT, not the damaged one.</source>
<translation>Ninguna de las celdas dañadas tiene valor en INPUT. Indique en INPUT el ráster restaurado, no el dañado.</translation>
</message>
<message>
<source>No cell of the truth is marked as damaged, so the whole image was measured. Check NODATA and MASK_VALUES.</source>
<translation>Ninguna celda de la imagen verdadera está marcada como dañada, así que se midió toda la imagen. Compruebe NODATA y MASK_VALUES.</translation>
</message>
<message>
<source>The whole image was measured. To measure filled gaps alone, give DAMAGED or MASK.</source>
<translation>Se midió toda la imagen. Para medir solo los huecos rellenados, indique DAMAGED o MASK.</translation>
</message>
<message>
<source>{count:,} cells that the truth has are still missing, and are left out of every measure.</source>
<translation>Siguen faltando {count:,} celdas que la imagen verdadera sí tiene; se excluyen de todas las medidas.</translation>
</message>
<message>
<source>Give two class maps, each one band of at most {most} whole codes.</source>
<translation>Indique dos mapas de clases, cada uno de una banda con {most} códigos enteros como máximo.</translation>
</message>
<message>
<source>Too few sub-images hold hidden cells to test whether the differences are real.</source>
<translation>Hay muy pocas subimágenes con celdas ocultadas para comprobar si las diferencias son reales.</translation>
</message>
<message>
<source>GDAL's Fill nodata won. The restored raster is from the next best, {method}.</source>
<translation>Ganó «Rellenar sin datos» de GDAL. El ráster restaurado procede del siguiente mejor método, {method}.</translation>
</message>
<message>
<source>Give one of MORE_REFERENCES for each of MORE_SCENES, in their order.</source>
<translation>Indique uno de MORE_REFERENCES por cada uno de MORE_SCENES, en su orden.</translation>
</message>
<message>
<source>Finding the gaps.</source>
<translation>Buscando los huecos.</translation>
</message>
<message>
<source>Only band {band} was compared, although other bands have gaps too.</source>
<translation>Solo se comparó la banda {band}, aunque otras bandas también tienen huecos.</translation>
</message>
<message>
<source>Give COARSE or SIMULATED_COARSE, not both.</source>
<translation>Indique COARSE o SIMULATED_COARSE, pero no ambos.</translation>
</message>
<message>
<source>A coarse image that is simulated from this scene knows nothing of its real gaps. Give a real COARSE image, or choose a simulated DAMAGE and no restored raster.</source>
<translation>Una imagen de baja resolución simulada a partir de esta escena no contiene información sobre sus huecos reales. Indique una imagen real en COARSE, o elija un daño simulado en DAMAGE y no pida el ráster restaurado.</translation>
</message>
<message>
<source>Band {band} has no gaps to imitate. Choose another BAND, or a simulated DAMAGE.</source>
<translation>La banda {band} no tiene huecos que imitar. Elija otra en BAND, o un daño simulado en DAMAGE.</translation>
</message>
<message>
<source>Too few valid cells can be hidden in the shape of this damage. Give a larger scene, or choose another DAMAGE.</source>
<translation>Se pueden ocultar muy pocas celdas válidas con la forma de este daño. Indique una escena más grande o elija otro daño en DAMAGE.</translation>
</message>
<message>
<source>Trying {method}.</source>
<translation>Probando {method}.</translation>
</message>
<message>
<source>It left some of the hidden cells unfilled.</source>
<translation>Dejó sin rellenar algunas de las celdas ocultadas.</translation>
</message>
<message>
<source>{method} cannot take part: {reason}</source>
<translation>{method} no puede participar: {reason}</translation>
</message>
<message>
<source>None of the methods can run on these inputs. {reasons}</source>
<translation>Ningún método puede ejecutarse con estas entradas. {reasons}</translation>
</message>
<message>
<source>Restoring the whole scene with {method}.</source>
<translation>Restaurando toda la escena con {method}.</translation>
</message>
<message>
<source>It is for noise. Choose noise as the DAMAGE.</source>
<translation>Es para ruido. Elija ruido como DAMAGE.</translation>
</message>
<message>
<source>It fills no gaps. Choose stripes as the DAMAGE.</source>
<translation>No rellena huecos. Elija franjas como DAMAGE.</translation>
</message>
<message>
<source>It restores one band from others that survive. Choose a BAND.</source>
<translation>Restaura una banda a partir de otras que se conservan. Elija una en BAND.</translation>
</message>
<message>
<source>It repairs dead cells in single bands of a hyperspectral cube.</source>
<translation>Repara celdas muertas en bandas sueltas de un cubo hiperespectral.</translation>
</message>
<message>
<source>It needs {helpers}.</source>
<translation>Necesita {helpers}.</translation>
</message>
<message>
<source>It does not remove this damage from a raster of these bands.</source>
<translation>No elimina este daño de un ráster con estas bandas.</translation>
</message>
<message>
<source>{name} holds class codes, which have no numeric error. Give a raster of values, or use assessclasses.</source>
<translation>{name} contiene códigos de clase, que no tienen error numérico. Indique un ráster de valores, o use assessclasses.</translation>
</message>
<message>
<source>{name} has {bands} band(s), but {input} has {expected}. Give rasters with the same bands in the same order.</source>
<translation>{name} tiene {bands} banda(s), pero {input} tiene {expected}. Indique rásteres con las mismas bandas en el mismo orden.</translation>
</message>
<message>
<source>{name} lies on another grid and was resampled, which affects every measure.</source>
<translation>{name} está en otra cuadrícula y se remuestreó, lo que afecta a todas las medidas.</translation>
</message>
<message>
<source>It could not run on every scene.</source>
<translation>No pudo ejecutarse en todas las escenas.</translation>
</message>
<message>
<source>No method can run on all of these scenes.</source>
<translation>Ningún método puede ejecutarse en todas estas escenas.</translation>
</message>
<message>
<source>Reading the names and headers.</source>
<translation>Leyendo los nombres y las cabeceras.</translation>
</message>
<message>
<source>A series needs two dates or more.</source>
<translation>Una serie necesita dos fechas o más.</translation>
</message>
<message>
<source>Start with '{algorithm}'.</source>
<translation>Empiece con '{algorithm}'.</translation>
</message>
<message>
<source>Diagnosis of {name}</source>
<translation>Diagnóstico de {name}</translation>
</message>
<message>
<source>{count} of the dates have a mask.</source>
<translation>{count} de las fechas tienen máscara.</translation>
</message>
<message>
<source>INPUT and DAMAGED are the same. Give the restored raster as INPUT, or choose a BAND.</source>
<translation>INPUT y DAMAGED son iguales. Indique en INPUT el ráster restaurado, o elija una banda en BAND.</translation>
</message>
<message>
<source>Taking the power spectrum.</source>
<translation>Calculando el espectro de potencia.</translation>
</message>
<message>
<source>The damaged band shows no stripes of this period. Check BAND, PERIOD and DIRECTION.</source>
<translation>La banda dañada no muestra franjas con este período. Compruebe BAND, PERIOD y DIRECTION.</translation>
</message>
<message>
<source>Measuring homogeneous areas.</source>
<translation>Midiendo las áreas homogéneas.</translation>
</message>
<message>
<source>The number of polygons</source>
<translation>El número de polígonos</translation>
</message>
<message>
<source>No homogeneous area holds valid cells, so there is no ICV. Draw AREAS on valid pixels, or lower WINDOW.</source>
<translation>Ningún área homogénea contiene celdas válidas, así que no hay ICV. Dibuje AREAS sobre píxeles válidos o reduzca WINDOW.</translation>
</message>
<message>
<source>Band {band} of INPUT has no valid cell. Choose another BAND.</source>
<translation>La banda {band} de INPUT no tiene ninguna celda válida. Elija otra en BAND.</translation>
</message>
<message>
<source>GDAL's FillNodata failed.</source>
<translation>Falló FillNodata de GDAL.</translation>
</message>
<message>
<source>{name} is stored in rows too long to keep in memory, so this will be slow. Convert it to a tiled GeoTIFF, or raise MEMORY to {megabytes}.</source>
<translation>{name} está almacenado en filas demasiado largas para mantenerlas en memoria, así que el proceso será lento. Conviértalo en un GeoTIFF en teselas o aumente MEMORY a {megabytes}.</translation>
</message>
<message>
<source>Choose two different bands of {name}, from 1 to {count}.</source>
<translation>Elija dos bandas distintas de {name}, entre 1 y {count}.</translation>
</message>
<message>
<source>Unpacking {name}.</source>
<translation>Descomprimiendo {name}.</translation>
</message>
<message>
<source>{name} is of {sensor}, which this importer does not read. Give it to {algorithm}.</source>
<translation>{name} es de {sensor}, que este importador no lee. Páselo a {algorithm}.</translation>
</message>
<message>
<source>{name} holds no {example} file. Give the product as it was downloaded, to its own importer.</source>
<translation>{name} no contiene ningún archivo {example}. Indique el producto tal como se descargó, en el importador que le corresponde.</translation>
</message>
<message>
<source>{name} is missing from the delivery. Download the whole product, and keep its files together.</source>
<translation>Falta {name} en la descarga. Descargue el producto completo y mantenga juntos sus archivos.</translation>
</message>
<message>
<source>Cannot read {name}. It may be empty or truncated: download it again.</source>
<translation>No se puede leer {name}. Puede estar vacío o truncado: vuelva a descargarlo.</translation>
</message>
<message>
<source>{name} and {other} differ in size. Import the files as they were downloaded, and clip afterwards.</source>
<translation>{name} y {other} tienen distinto tamaño. Importe los archivos tal como se descargaron y recorte después.</translation>
</message>
<message>
<source>Writing {count} bands.</source>
<translation>Escribiendo {count} bandas.</translation>
</message>
<message>
<source>The stack has no valid cell. The scene may be wholly masked, or taken at night.</source>
<translation>El apilado no tiene ninguna celda válida. Puede que la escena esté totalmente enmascarada o se haya tomado de noche.</translation>
</message>
<message>
<source>{name} holds several products. Unpack it if need be, and give the archive or metadata file of one.</source>
<translation>{name} contiene varios productos. Descomprímalo si hace falta e indique el archivo comprimido o de metadatos de uno solo.</translation>
</message>
<message>
<source>There is no file {path}. Give the download, on this computer.</source>
<translation>No existe el archivo {path}. Indique la descarga, guardada en este equipo.</translation>
</message>
<message>
<source>Looking for empty bands.</source>
<translation>Buscando bandas vacías.</translation>
</message>
<message>
<source>Band(s) {bands} hold no data and are marked bad.</source>
<translation>Bandas sin datos, que se marcan como defectuosas: {bands}.</translation>
</message>
<message>
<source>it describes no EnMAP band</source>
<translation>no describe ninguna banda de EnMAP</translation>
</message>
<message>
<source>{name} is missing, so defective cells count as valid.</source>
<translation>Falta {name}, así que las celdas defectuosas se consideran válidas.</translation>
</message>
<message>
<source>{name} has {count} bands, but the metadata describes {expected}. Download the product again.</source>
<translation>{name} tiene {count} bandas, pero los metadatos describen {expected}. Vuelva a descargar el producto.</translation>
</message>
<message>
<source>In Level 1B the two spectrometers do not see the same ground at a pixel. For the best restoration, import one at a time with SPECTROMETER.</source>
<translation>En el nivel 1B, los dos espectrómetros no ven el mismo terreno en un píxel. Para obtener la mejor restauración, impórtelos por separado con SPECTROMETER.</translation>
</message>
<message>
<source>its bands do not add up</source>
<translation>sus bandas no cuadran</translation>
</message>
<message>
<source>Cannot read {name} ({reason}). Check that you may open it.</source>
<translation>No se puede leer {name} ({reason}). Compruebe que tiene permiso para abrirlo.</translation>
</message>
<message>
<source>{name} is not an HDF4 file. Give the .hdf file as NASA delivers it; a download without a login saves a web page instead.</source>
<translation>{name} no es un archivo HDF4. Indique el archivo .hdf tal como lo distribuye la NASA; si se descarga sin iniciar sesión, se guarda una página web en su lugar.</translation>
</message>
<message>
<source>The GDAL of this QGIS cannot read HDF4, the format of {name}. Use a QGIS whose GDAL can, such as Debian's or OSGeo4W's, or conda with libgdal-hdf4.</source>
<translation>El GDAL de este QGIS no puede leer HDF4, el formato de {name}. Use un QGIS cuyo GDAL sí pueda, como el de Debian o el de OSGeo4W, o conda con libgdal-hdf4.</translation>
</message>
<message>
<source>Cannot read {name}. It may be truncated: download it again.</source>
<translation>No se puede leer {name}. Puede estar truncado: vuelva a descargarlo.</translation>
</message>
<message>
<source>{product}: Level {level}, {count} gap masks.</source>
<translation>{product}: nivel {level}, {count} máscaras de huecos.</translation>
</message>
<message>
<source>{name} was taken at night and has no reflectance. Switch REFLECTANCE off.</source>
<translation>{name} se tomó de noche y no tiene reflectancia. Desactive REFLECTANCE.</translation>
</message>
<message>
<source>{name} has no quality band of Collection 1 or 2. Switch MASK_CLOUDS off, or download Collection 2.</source>
<translation>{name} no tiene banda de calidad de la Colección 1 o 2. Desactive MASK_CLOUDS o descargue la Colección 2.</translation>
</message>
<message>
<source>{count} bands came without a gap mask, so the pixels that the USGS interpolated along their gaps count as valid. Download the GM files too.</source>
<translation>{count} bandas llegaron sin máscara de huecos, así que los píxeles que el USGS interpoló a lo largo de sus huecos se consideran válidos. Descargue también los archivos GM.</translation>
</message>
<message>
<source>Finding the scene's outline.</source>
<translation>Buscando el contorno de la escena.</translation>
</message>
<message>
<source>Cannot stack the bands. Check the free disk space, and that the files are as downloaded.</source>
<translation>No se pueden apilar las bandas. Compruebe el espacio libre en disco y que los archivos estén tal como se descargaron.</translation>
</message>
<message>
<source>Only Level 1B at 500 m or 1 km has flags. Leave FLAGS out.</source>
<translation>Solo el nivel 1B a 500 m o 1 km tiene indicadores. Omita FLAGS.</translation>
</message>
<message>
<source>Band {band}, rows of each scan: dead {dead}; noisy {noisy}.</source>
<translation>Banda {band}, filas de cada barrido: muertas {dead}; ruidosas {noisy}.</translation>
</message>
<message>
<source>Band {band}, cells: {counts}.</source>
<translation>Banda {band}, celdas: {counts}.</translation>
</message>
<message>
<source>{name} does not hold MODIS bands 1 to 7. Give Level 1B at 500 m or 1 km (MOD02HKM, MOD021KM), a surface reflectance grid (such as MOD09GA or MOD09A1), or their MYD counterparts.</source>
<translation>{name} no contiene las bandas 1 a 7 de MODIS. Indique un nivel 1B a 500 m o 1 km (MOD02HKM, MOD021KM), una cuadrícula de reflectancia de superficie (como MOD09GA o MOD09A1) o sus equivalentes MYD.</translation>
</message>
<message>
<source>The file has no band quality, so dead and noisy detectors count as valid.</source>
<translation>El archivo no tiene calidad por banda, así que los detectores muertos y ruidosos cuentan como válidos.</translation>
</message>
<message>
<source>The file has no latitudes and longitudes, so the stack cannot be warped.</source>
<translation>El archivo no tiene latitudes ni longitudes, así que el apilado no se puede reproyectar.</translation>
</message>
<message>
<source>The latitudes in {name} do not match its bands. Download it again.</source>
<translation>Las latitudes de {name} no concuerdan con sus bandas. Vuelva a descargarlo.</translation>
</message>
<message>
<source>Writing the geolocation to {path}. Warping needs it there.</source>
<translation>Escribiendo la geolocalización en {path}. Debe seguir ahí para poder reproyectar.</translation>
</message>
<message>
<source>Dead detector</source>
<translation>Detector muerto</translation>
</message>
<message>
<source>Noisy detector</source>
<translation>Detector ruidoso</translation>
</message>
<message>
<source>Saturated</source>
<translation>Saturado</translation>
</message>
<message>
<source>Aggregation failed</source>
<translation>Fallo de agregación</translation>
</message>
<message>
<source>Count missing</source>
<translation>Falta el nivel digital</translation>
</message>
<message>
<source>Fill</source>
<translation>Valor de relleno</translation>
</message>
<message>
<source>Other fault</source>
<translation>Otro fallo</translation>
</message>
<message>
<source>its rows are not whole scans</source>
<translation>sus filas no forman barridos completos</translation>
</message>
<message>
<source>its bands or their reflectance scales are not as specified</source>
<translation>sus bandas o las escalas de reflectancia de estas no cumplen la especificación</translation>
</message>
<message>
<source>{name} is not a whole Level 1B granule: {reason}. Download it again.</source>
<translation>{name} no es un gránulo completo de nivel 1B: {reason}. Vuelva a descargarlo.</translation>
</message>
<message>
<source>The file has no usable '{name}', so only cells with special values are masked.</source>
<translation>El archivo no tiene un '{name}' utilizable, así que solo se enmascaran las celdas con valores especiales.</translation>
</message>
<message>
<source>{name} holds no Sentinel-2 band, such as B04.</source>
<translation>{name} no contiene ninguna banda de Sentinel-2, como B04.</translation>
</message>
<message>
<source>The stack lacks the band(s) {bands}, which were not found.</source>
<translation>A la pila le faltan las bandas {bands}, que no se encontraron.</translation>
</message>
<message>
<source>No band has that pixel size, so the stack has {size}.</source>
<translation>Ninguna banda tiene ese tamaño de píxel, así que la pila tiene {size}.</translation>
</message>
<message>
<source>{name} is not one georeferenced band of whole numbers, as delivered.</source>
<translation>{name} no es una única banda georreferenciada de números enteros, como se entrega.</translation>
</message>
<message>
<source>{name} has no SCL band, which only Level 2A has. Switch MASK_CLOUDS off.</source>
<translation>{name} no tiene banda SCL, que solo existe en el nivel 2A. Desactive MASK_CLOUDS.</translation>
</message>
<message>
<source>The offset is taken to be {offset}, by the date and because the darkest values are about {darkest:.0f}. Products of baseline 04.00 and later have -1000, unless their archive took it out. If this is wrong, set OFFSET.</source>
<translation>Se toma {offset} como desplazamiento, por la fecha y porque los valores más oscuros rondan {darkest:.0f}. Los productos de la línea base 04.00 y posteriores tienen -1000, salvo que su archivo lo haya quitado. Si no es así, indique OFFSET.</translation>
</message>
<message>
<source>Finding the swath's bounds.</source>
<translation>Buscando los límites del barrido.</translation>
</message>
<message>
<source>Warping.</source>
<translation>Proyectando.</translation>
</message>
<message>
<source>{name} is no swath from 'Import a MODIS download'. Use GDAL's Warp (reproject).</source>
<translation>{name} no es un barrido del importador de MODIS. Use Combar (reproyectar) de GDAL.</translation>
</message>
<message>
<source>The geolocation file {path} is missing. Put it beside the stack, or import again.</source>
<translation>Falta el archivo de geolocalización {path}. Póngalo junto a la pila o importe de nuevo.</translation>
</message>
<message>
<source>{name} was clipped or resampled. Warp the whole swath first.</source>
<translation>{name} fue recortado o remuestreado. Proyecte primero el barrido entero.</translation>
</message>
<message>
<source>The CRS '{crs}' is not known. Give a code such as EPSG:4326.</source>
<translation>No se conoce el SRC '{crs}'. Indique un código como EPSG:4326.</translation>
</message>
<message>
<source>The swath lies beyond the area of this CRS. Choose another.</source>
<translation>El barrido queda fuera del área de este SRC. Elija otro.</translation>
</message>
<message>
<source>The map would have {rows:,} by {columns:,} pixels. Give a larger RESOLUTION.</source>
<translation>El mapa tendría {rows:,} por {columns:,} píxeles. Indique un RESOLUTION mayor.</translation>
</message>
<message>
<source>Give SNR_CURVE as pairs of a rising wavelength and a positive SNR, such as 420,166,800,500.</source>
<translation>Indique SNR_CURVE como pares de una longitud de onda creciente y una SNR positiva, como 420,166,800,500.</translation>
</message>
<message>
<source>{name} holds class codes, which take no noise. Leave SNR out.</source>
<translation>{name} contiene códigos de clase, que no admiten ruido. Omita SNR.</translation>
</message>
<message>
<source>{count:,} valid cells had the new nodata value {value} and were moved by one.</source>
<translation>{count:,} celdas válidas tenían el nuevo valor sin datos, {value}, y se cambiaron en una unidad.</translation>
</message>
<message>
<source>{name} is a download. Stack it with {importer} first, and give that.</source>
<translation>{name} es una descarga. Apílela primero con {importer} e indique el resultado.</translation>
</message>
<message>
<source>{name} is a web layer. Save it as a GeoTIFF first (Export, Save As).</source>
<translation>{name} es una capa web. Guárdela antes como GeoTIFF (Exportar, Guardar como).</translation>
</message>
<message>
<source>The name {name} is not UTF-8, which GDAL needs. Rename it.</source>
<translation>El nombre {name} no está en UTF-8, como GDAL necesita. Cámbielo.</translation>
</message>
<message>
<source>This GDAL has no {driver} driver to write {path}. Choose another format.</source>
<translation>Este GDAL no tiene el controlador {driver} para escribir {path}. Elija otro formato.</translation>
</message>
<message>
<source>{name} holds complex values. Convert them to amplitude or intensity first.</source>
<translation>{name} contiene valores complejos. Conviértalos antes en amplitud o intensidad.</translation>
</message>
<message>
<source>Cannot read {name}. It may be missing, truncated or no raster: check the path, or download it again.</source>
<translation>No se puede leer {name}. Puede que no exista, esté truncado o no sea un ráster: compruebe la ruta o vuelva a descargarlo.</translation>
</message>
<message>
<source>{name} holds several datasets. Choose one, such as {example}</source>
<translation>{name} contiene varios conjuntos de datos. Elija uno, como {example}</translation>
</message>
<message>
<source>{name} is truncated: it is shorter than its header says. Download it again.</source>
<translation>{name} está truncado: es más corto de lo que indica su cabecera. Vuelva a descargarlo.</translation>
</message>
<message>
<source>{name} has {rows} rows, {columns} columns and {bands} bands. The limits are {pixels:,} pixels, {side:,} a side, {most_bands:,} bands and {cells:,} values: clip or split it.</source>
<translation>{name} tiene {rows} filas, {columns} columnas y {bands} bandas. Los límites son {pixels:,} píxeles, {side:,} por lado, {most_bands:,} bandas y {cells:,} valores: recórtelo o divídalo.</translation>
</message>
<message>
<source>{name} starts with a byte order mark. Save it as ANSI, or as UTF-8 without BOM.</source>
<translation>{name} empieza con una marca de orden de bytes. Guárdelo como ANSI o como UTF-8 sin BOM.</translation>
</message>
<message>
<source>Cannot read {name}: access is denied. Sign the address anew, or give GDAL the store's keys.</source>
<translation>No se puede leer {name}: acceso denegado. Firme de nuevo la dirección o dé a GDAL las claves del almacén.</translation>
</message>
<message>
<source>Cannot read {name}: its server sends no parts of files. Download it.</source>
<translation>No se puede leer {name}: su servidor no envía partes de archivos. Descárguelo.</translation>
</message>
<message>
<source>Cannot read {name}: the server answers with error {status}. Check the address, or try again later.</source>
<translation>No se puede leer {name}: el servidor responde con el error {status}. Compruebe la dirección o inténtelo más tarde.</translation>
</message>
<message>
<source>Cannot read {name}. The connection fails, or the file is truncated or no raster. Check the address and the network, or try again later.</source>
<translation>No se puede leer {name}. La conexión falla, o el archivo está truncado o no es un ráster. Compruebe la dirección y la red, o inténtelo más tarde.</translation>
</message>
<message>
<source>Reading {name} needs GDAL 3.4 or later. Update QGIS.</source>
<translation>Para leer {name} hace falta GDAL 3.4 o posterior. Actualice QGIS.</translation>
</message>
<message>
<source>The last dimensions of {name} are not y and x. Transpose it in xarray.</source>
<translation>Las últimas dimensiones de {name} no son y, x. Transpóngalo en xarray.</translation>
</message>
<message>
<source>{name} is no Zarr store with consolidated metadata. Check the address.</source>
<translation>{name} no es un almacén Zarr con metadatos consolidados. Compruebe la dirección.</translation>
</message>
<message>
<source>{name} does not overlap the input. Check its CRS, or choose a raster of the same area.</source>
<translation>{name} no se superpone con la entrada. Compruebe su SRC o elija un ráster de la misma zona.</translation>
</message>
<message>
<source>Cannot align {name} with the input. Check the CRS of both.</source>
<translation>No se puede alinear {name} con la entrada. Compruebe el SRC de ambos.</translation>
</message>
<message>
<source>{name} and the input differ in size, and one has no map grid to align them by. Georeference both, or cut them to the same size.</source>
<translation>{name} y la entrada tienen distinto tamaño, y a uno le falta la georreferencia para alinearlos. Georreferencie ambos o recórtelos al mismo tamaño.</translation>
</message>
<message>
<source>The pixels of {name} are {factor} times the input's; the limit is 256. Choose a finer image.</source>
<translation>Los píxeles de {name} miden {factor} veces los de la entrada; el límite es 256. Elija una imagen de mayor resolución.</translation>
</message>
<message>
<source>{archive} holds {name} twice. Unpack it, and give the metadata file of one product.</source>
<translation>{archive} contiene {name} dos veces. Descomprímalo e indique el archivo de metadatos de un solo producto.</translation>
</message>
<message>
<source>{name} is past the limit of {members:,} files or {size:g} GB unpacked. Unpack it yourself, and give the metadata file of one product.</source>
<translation>{name} supera el límite de {members:,} archivos o {size:g} GB una vez descomprimido. Descomprímalo usted e indique el archivo de metadatos de un solo producto.</translation>
</message>
<message>
<source>oversized header</source>
<translation>cabecera demasiado grande</translation>
</message>
<message>
<source>unexpected end of data</source>
<translation>fin inesperado de los datos</translation>
</message>
<message>
<source>{name} is encrypted or unusually compressed. Unpack it, and give the product's metadata file.</source>
<translation>{name} está cifrado o usa una compresión poco habitual. Descomprímalo e indique el archivo de metadatos del producto.</translation>
</message>
<message>
<source>Cannot read {name} ({reason}). It may be truncated or damaged: download it again.</source>
<translation>No se puede leer {name} ({reason}). Puede estar truncado o dañado: vuelva a descargarlo.</translation>
</message>
<message>
<source>too large</source>
<translation>demasiado grande</translation>
</message>
<message>
<source>Cannot read {name} as JSON ({reason}). Save the items again.</source>
<translation>No se puede leer {name} como JSON ({reason}). Guarde de nuevo los elementos.</translation>
</message>
<message>
<source>{name} gives '{value}' for {item}, where a number is needed. Download it again.</source>
<translation>{name} da '{value}' para {item}, donde se necesita un número. Vuelva a descargarlo.</translation>
</message>
<message>
<source>{name} declares a DOCTYPE or entities, which no real product does. Download it again.</source>
<translation>{name} declara un DOCTYPE o entidades, algo que ningún producto real hace. Vuelva a descargarlo.</translation>
</message>
<message>
<source>Cannot read {name} ({reason}). It may be truncated, or not the product's metadata file: give the download itself, or download it again.</source>
<translation>No se puede leer {name} ({reason}). Puede estar truncado o no ser el archivo de metadatos del producto: indique la descarga misma o vuelva a descargarlo.</translation>
</message>
<message>
<source>{name} is past the limit for metadata, {size:g} MB or {count:,} items. Give the product's own metadata file.</source>
<translation>{name} supera el límite para metadatos, de {size:g} MB o {count:,} elementos. Indique el archivo de metadatos del propio producto.</translation>
</message>
<message>
<source>{name} holds no numbers. Give a table with one column for each spectrum.</source>
<translation>{name} no contiene números. Indique una tabla con una columna por espectro.</translation>
</message>
<message>
<source>Line {line} of {name} has {count} cells, but line {first} has {width}. Make them equal.</source>
<translation>La línea {line} de {name} tiene {count} celdas, pero la línea {first} tiene {width}. Iguálelas.</translation>
</message>
<message>
<source>{name} has {lines} lines of {columns} values, but the raster has {bands} bands. Give one line for each band and one column for each spectrum.</source>
<translation>{name} tiene {lines} líneas de {columns} valores, pero el ráster tiene {bands} bandas. Incluya una línea por banda y una columna por espectro.</translation>
</message>
<message>
<source>Cannot read {name}: {reason}. Check the path.</source>
<translation>No se puede leer {name}: {reason}. Compruebe la ruta.</translation>
</message>
<message>
<source>{name} is not a small text file. Save the spectra as CSV in UTF-8.</source>
<translation>{name} no es un archivo de texto pequeño. Guarde los espectros como CSV en UTF-8.</translation>
</message>
<message>
<source>{name} is not a table. Save the spectra as CSV.</source>
<translation>{name} no es una tabla. Guarde los espectros como CSV.</translation>
</message>
<message>
<source>{name} holds numbers such as {value}, where the comma may mark decimals or thousands. Save it with decimal points and no thousands separator.</source>
<translation>{name} contiene números como {value}, en los que la coma puede separar decimales o miles. Guárdelo con punto decimal y sin separador de miles.</translation>
</message>
<message>
<source>Line {line} of {name} holds '{value}'. Give a plain number there.</source>
<translation>La línea {line} de {name} contiene '{value}'. Escriba ahí solo un número.</translation>
</message>
<message>
<source>The first spectrum in {name} rises as evenly as wavelengths or band numbers. If that is what it holds, label it 'wavelength'. Otherwise put another spectrum first.</source>
<translation>El primer espectro de {name} crece con la regularidad de las longitudes de onda o los números de banda. Si eso es lo que contiene, titúlelo 'wavelength'. Si no, ponga otro espectro en primer lugar.</translation>
</message>
<message>
<source>The reference has coarser pixels, so it serves as the coarse image.</source>
<translation>La referencia tiene píxeles más gruesos, así que sirve de imagen gruesa.</translation>
</message>
<message>
<source>The file is lossy, so the fringes of its holes count as missing. NODATA_TOLERANCE overrides this.</source>
<translation>El archivo tiene pérdidas, así que los bordes de sus huecos cuentan como ausentes. NODATA_TOLERANCE lo sustituye.</translation>
</message>
<message>
<source>it names no Landsat sensor</source>
<translation>no menciona ningún sensor Landsat</translation>
</message>
<message>
<source>{name} is of the sensor {sensor}. Give a product of TM, ETM+ or OLI (Landsat 4, 5, 7, 8 or 9).</source>
<translation>{name} es del sensor {sensor}. Indique un producto de TM, ETM+ u OLI (Landsat 4, 5, 7, 8 o 9).</translation>
</message>
<message>
<source>{name} has no thermal band. Switch THERMAL off.</source>
<translation>{name} no tiene banda térmica. Desactive THERMAL.</translation>
</message>
<message>
<source>it names no file for band {band}</source>
<translation>no menciona ningún archivo para la banda {band}</translation>
</message>
<message>
<source>the group {name} does not end</source>
<translation>el grupo {name} no se cierra</translation>
</message>
<message>
<source>Cannot place the polygons on the raster. Check their CRS and repair their geometries.</source>
<translation>No se pueden situar los polígonos sobre el ráster. Compruebe su SRC y corrija sus geometrías.</translation>
</message>
<message>
<source>No polygon or point overlaps the input. Check their CRS, or choose some of the same area.</source>
<translation>Ningún polígono ni punto se solapa con la entrada. Compruebe su SRC, o elija otros de la misma zona.</translation>
</message>
<message>
<source>Cannot read polygons from {name}. Give a vector file with one layer of polygons.</source>
<translation>No se pueden leer polígonos de {name}. Indique un archivo vectorial con una capa de polígonos.</translation>
</message>
<message>
<source>Cannot read places from {name}. Give a vector file with one layer of points or polygons.</source>
<translation>No se pueden leer lugares de {name}. Indique un archivo vectorial con una sola capa de puntos o polígonos.</translation>
</message>
<message>
<source>EXTENT needs a raster on a map grid, and four numbers: xmin,xmax,ymin,ymax.</source>
<translation>EXTENT necesita un ráster sobre una cuadrícula cartográfica y cuatro números: xmin,xmax,ymin,ymax.</translation>
</message>
<message>
<source>EXTENT does not overlap {name}. Check its CRS.</source>
<translation>EXTENT no se solapa con {name}. Revise su SRC.</translation>
</message>
<message>
<source>The coarse series:</source>
<translation>La serie de baja resolución:</translation>
</message>
<message>
<source>The coarse series {name} was left out. {problem}</source>
<translation>La serie de baja resolución {name} se dejó fuera. {problem}</translation>
</message>
<message>
<source>Cannot read {name}. It may be truncated, or the disk may be full.</source>
<translation>No se puede leer {name}. Puede estar truncado, o el disco puede estar lleno.</translation>
</message>
<message>
<source>The series needs {size:.1f} GB more of working space beside its output.</source>
<translation>La serie necesita {size:.1f} GB más de espacio de trabajo junto a su salida.</translation>
</message>
<message>
<source>Cannot read {name}. It may be truncated, or this GDAL may lack HDF4.</source>
<translation>No se puede leer {name}. Puede estar truncado, o a este GDAL puede faltarle HDF4.</translation>
</message>
<message>
<source>The mask {name} ({date}) matches no image.</source>
<translation>La máscara {name} ({date}) no corresponde a ninguna imagen.</translation>
</message>
<message>
<source>There is no file {path}.</source>
<translation>No existe el archivo {path}.</translation>
</message>
<message>
<source>'{text}' in DATES is no date. Write dates as 2017-08-29.</source>
<translation>'{text}' en DATES no es una fecha. Escriba las fechas como 2017-08-29.</translation>
</message>
<message>
<source>DATES has {count} dates for {images} images.</source>
<translation>DATES tiene {count} fechas para {images} imágenes.</translation>
</message>
<message>
<source>'{name}' in DATES names {count} images, and must name one.</source>
<translation>'{name}' en DATES designa {count} imágenes, y debe designar una.</translation>
</message>
<message>
<source>No date was found for {name}. Put one such as 2017-08-29 in its name, or give DATES.</source>
<translation>No se encontró ninguna fecha para {name}. Ponga una como 2017-08-29 en su nombre, o indique DATES.</translation>
</message>
<message>
<source>{name} holds complex values, but {other} does not.</source>
<translation>{name} contiene valores complejos, pero {other} no.</translation>
</message>
<message>
<source>{name} has {bands} band(s), but {other} has {expected}. Every date needs the same bands.</source>
<translation>{name} tiene {bands} banda(s), pero {other} tiene {expected}. Todas las fechas necesitan las mismas bandas.</translation>
</message>
<message>
<source>The bands of {count} image(s), such as {name}, have no names. They are taken to lie as in {other}.</source>
<translation>Las bandas de {count} imagen(es), como {name}, no tienen nombre. Se supone que están como en {other}.</translation>
</message>
<message>
<source>{count} band(s)</source>
<translation>{count} banda(s)</translation>
</message>
<message>
<source>lacks {bands}</source>
<translation>le faltan {bands}</translation>
</message>
<message>
<source>declared</source>
<translation>declaradas</translation>
</message>
<message>
<source>from its metadata</source>
<translation>de sus metadatos</translation>
</message>
<message>
<source>the product's</source>
<translation>las del producto</translation>
</message>
<message>
<source>offset guessed</source>
<translation>desplazamiento supuesto</translation>
</message>
<message>
<source>counts</source>
<translation>cuentas</translation>
</message>
<message>
<source>ancillary layers, and coarser copies of bands</source>
<translation>capas auxiliares, y copias más gruesas de bandas</translation>
</message>
<message>
<source>further masks</source>
<translation>otras máscaras</translation>
</message>
<message>
<source>quality flags with unknown codes</source>
<translation>indicadores de calidad con códigos desconocidos</translation>
</message>
<message>
<source>earlier results</source>
<translation>resultados anteriores</translation>
</message>
<message>
<source>Not used: {reason} ({count}), such as {name}.</source>
<translation>Sin usar: {reason} ({count}), como {name}.</translation>
</message>
<message>
<source>{dates} date(s) from {first} to {last}, {bands} band(s), {columns} by {rows} pixels.</source>
<translation>{dates} fecha(s) de {first} a {last}, {bands} banda(s), {columns} por {rows} píxeles.</translation>
</message>
<message>
<source>mask</source>
<translation>máscara</translation>
</message>
<message>
<source>{name} was left out: no other date has its bands, its level and its area.</source>
<translation>Se omitió {name}: ninguna otra fecha tiene sus bandas, su nivel y su zona.</translation>
</message>
<message>
<source>{count} image(s) have no mask, such as {name}.</source>
<translation>{count} imagen(es) no tienen máscara, como {name}.</translation>
</message>
<message>
<source>{count} file(s), such as {name}, lie on other grids. Their gaps are filled on the common grid and resampled; their valid cells stay as they are.</source>
<translation>{count} archivo(s), como {name}, están en otras cuadrículas. Sus huecos se rellenan en la cuadrícula común y se remuestrean; sus celdas válidas no cambian.</translation>
</message>
<message>
<source>{count} layer(s), such as {name}, look like quality flags whose codes are not known. They were neither filled nor used. To use them as masks, set MASK_VALUES or MASK_BITS to what means cloud, and give them as MASKS if there are other masks too.</source>
<translation>{count} capa(s), como {name}, parecen indicadores de calidad de códigos desconocidos. No se rellenaron ni se usaron. Para usarlas como máscaras, indique en MASK_VALUES o MASK_BITS qué significa nube, y délas como MASKS si hay también otras máscaras.</translation>
</message>
<message>
<source>{name} is named as a mask, but matches no image by date or name.</source>
<translation>{name} tiene nombre de máscara, pero no corresponde a ninguna imagen por fecha ni por nombre.</translation>
</message>
<message>
<source>{count} Landsat scene(s), such as {name}, have no MTL file that gives reflectance, so their counts are used as they are. Keep each scene's MTL file beside its bands.</source>
<translation>{count} escena(s) Landsat, como {name}, no tienen un archivo MTL que dé la reflectancia, así que sus cuentas se usan tal cual. Guarde el MTL de cada escena junto a sus bandas.</translation>
</message>
<message>
<source>The Sentinel-2 files declare no offset. By their dates and darkest values, it is taken to be -1000 for {count} of {total}, from {date} on, and 0 for the rest. If this is wrong, set OFFSET.</source>
<translation>Los archivos de Sentinel-2 no declaran desplazamiento. Por sus fechas y sus valores más oscuros, se supone de -1000 en {count} de {total}, desde {date}, y de 0 en el resto. Si no es así, indique OFFSET.</translation>
</message>
<message>
<source>The Sentinel-2 files declare no offset, and no pixel is dark enough to rule one out. By their dates it is taken to be 0. If they were reprocessed, set OFFSET to -1000.</source>
<translation>Los archivos de Sentinel-2 no declaran desplazamiento, y ningún píxel es tan oscuro como para descartarlo. Por sus fechas se supone de 0. Si fueron reprocesados, ponga OFFSET a -1000.</translation>
</message>
<message>
<source>{name} marks its gaps with an alpha or mask band. Give it a nodata value instead.</source>
<translation>{name} marca sus huecos con una banda alfa o de máscara. Asígnele en su lugar un valor sin datos.</translation>
</message>
<message>
<source>{name} holds no STAC items. Give an Item, an ItemCollection or a list of Items.</source>
<translation>{name} no contiene elementos STAC. Indique un Item, un ItemCollection o una lista de Items.</translation>
</message>
<message>
<source>{name} has a STAC item that is malformed. Check it.</source>
<translation>{name} tiene un elemento STAC mal formado. Revíselo.</translation>
</message>
<message>
<source>{name} has different items with one id. Give each its own.</source>
<translation>{name} tiene elementos distintos con el mismo id. Dé uno propio a cada uno.</translation>
</message>
<message>
<source>{name} is one page of a search, and only its {count} items are read. To have all, save them in one file.</source>
<translation>{name} es una página de una búsqueda, y solo se leen sus {count} elementos. Para tenerlos todos, guárdelos en un archivo.</translation>
</message>
<message>
<source>The item {item} has no GeoTIFF or JPEG 2000 asset.</source>
<translation>El elemento {item} no tiene ningún recurso GeoTIFF ni JPEG 2000.</translation>
</message>
<message>
<source>The item {item} has no datetime such as 2023-08-15T09:58:11Z.</source>
<translation>El elemento {item} no tiene un datetime como 2023-08-15T09:58:11Z.</translation>
</message>
<message>
<source>{name} has no '{part}'. Choose from: {parts}.</source>
<translation>{name} no tiene '{part}'. Elija entre: {parts}.</translation>
</message>
<message>
<source>The item {item} names a file that is no address.</source>
<translation>El elemento {item} nombra un archivo que no es una dirección.</translation>
</message>
<message>
<source>Cannot read {name}. It may be incomplete, or of a newer Zarr format than this GDAL's: write it with zarr_format=2.</source>
<translation>No se puede leer {name}. Puede estar incompleto o en un formato Zarr más reciente que el de este GDAL: escríbalo con zarr_format=2.</translation>
</message>
<message>
<source>Cannot read the dates of {name}. Check their units.</source>
<translation>No se pueden leer las fechas de {name}. Compruebe sus unidades.</translation>
</message>
<message>
<source>{name} has no array with the dimensions time, y and x.</source>
<translation>{name} no tiene ninguna matriz con las dimensiones time, y, x.</translation>
</message>
<message>
<source>The {count:,} restored cells of {name}</source>
<translation>Las {count:,} celdas restauradas de {name}</translation>
</message>
<message>
<source>All {count:,} cells of {name}</source>
<translation>Las {count:,} celdas de {name}</translation>
</message>
<message>
<source>{cells} equal the truth</source>
<translation>{cells} coinciden con la imagen verdadera</translation>
</message>
<message>
<source>{cells} have a typical error (RMSE) of {error}</source>
<translation>{cells} tienen un error típico (RMSE) de {error}</translation>
</message>
<message>
<source>, or {share}% of the truth's range</source>
<translation>, es decir, el {share}% del rango de la imagen verdadera</translation>
</message>
<message>
<source>, and are {bias} too high on average</source>
<translation>, y en promedio quedan {bias} por encima del valor verdadero</translation>
</message>
<message>
<source>, and are {bias} too low on average</source>
<translation>, y en promedio quedan {bias} por debajo del valor verdadero</translation>
</message>
<message>
<source>Where the errors are</source>
<translation>Dónde están los errores</translation>
</message>
<message>
<source>Inputs and settings</source>
<translation>Entradas y configuración</translation>
</message>
<message>
<source>Parameter</source>
<translation>Parámetro</translation>
</message>
<message>
<source>Value</source>
<translation>Valor</translation>
</message>
<message>
<source>{name} against {truth}</source>
<translation>{name} frente a {truth}</translation>
</message>
<message>
<source>Truth</source>
<translation>Imagen verdadera</translation>
</message>
<message>
<source>Damaged, zoomed</source>
<translation>Dañado, ampliación</translation>
</message>
<message>
<source>Restored, zoomed</source>
<translation>Restaurado, ampliación</translation>
</message>
<message>
<source>Truth, zoomed</source>
<translation>Imagen verdadera, ampliación</translation>
</message>
<message>
<source>Error of each pixel: the RMSE over its measured bands</source>
<translation>Error de cada píxel: el RMSE de sus bandas medidas</translation>
</message>
<message>
<source>The same, zoomed</source>
<translation>Lo mismo, ampliado</translation>
</message>
<message>
<source>not measured</source>
<translation>sin medir</translation>
</message>
<message>
<source>Band {band}</source>
<translation>Banda {band}</translation>
</message>
<message>
<source>{count:,} cells drawn at random. A perfect result lies on the line.</source>
<translation>{count:,} celdas elegidas al azar. Un resultado perfecto cae sobre la recta.</translation>
</message>
<message>
<source>The error of each band.</source>
<translation>El error de cada banda.</translation>
</message>
<message>
<source>Band</source>
<translation>Banda</translation>
</message>
<message>
<source>Error</source>
<translation>Error</translation>
</message>
<message>
<source>The typical error; large ones weigh more</source>
<translation>El error típico; los grandes pesan más</translation>
</message>
<message>
<source>The mean size of the error</source>
<translation>La magnitud media del error</translation>
</message>
<message>
<source>Restored less truth, on average</source>
<translation>Valor restaurado menos valor verdadero, en promedio</translation>
</message>
<message>
<source>The square of RMSE</source>
<translation>El cuadrado del RMSE</translation>
</message>
<message>
<source>RMSE over the range of the true band</source>
<translation>El RMSE dividido por el rango de la banda verdadera</translation>
</message>
<message>
<source>The mean size of the error over the true value</source>
<translation>La magnitud media del error dividida por el valor verdadero</translation>
</message>
<message>
<source>Squared error, over that of the damaged image with 0 in its gaps</source>
<translation>El error cuadrático, dividido por el de la imagen dañada con 0 en sus huecos</translation>
</message>
<message>
<source>1 is perfect</source>
<translation>1 es perfecto</translation>
</message>
<message>
<source>The truth's power over the error's; higher is better</source>
<translation>La potencia de la imagen verdadera dividida por la del error; cuanto mayor, mejor</translation>
</message>
<message>
<source>The true band's range over RMSE; higher is better</source>
<translation>El rango de la banda verdadera dividido por el RMSE; cuanto mayor, mejor</translation>
</message>
<message>
<source>Likeness of local structure; 1 is perfect</source>
<translation>Semejanza de la estructura local; 1 es perfecto</translation>
</message>
<message>
<source>As SSIM, but stricter in smooth areas</source>
<translation>Como el SSIM, pero más estricto en áreas uniformes</translation>
</message>
<message>
<source>The change in a spectrum's shape; 0 is perfect</source>
<translation>El cambio en la forma de un espectro; 0 es perfecto</translation>
</message>
<message>
<source>The share of pixels that keep their k-means class</source>
<translation>La proporción de píxeles que conservan su clase de k-medias</translation>
</message>
<message>
<source>That share, corrected for chance</source>
<translation>Esa proporción, descontado el azar</translation>
</message>
<message>
<source>The index is the normalised difference of INDEX_BANDS</source>
<translation>El índice es la diferencia normalizada de INDEX_BANDS</translation>
</message>
<message>
<source>Restored cells</source>
<translation>Celdas restauradas</translation>
</message>
<message>
<source>Whole image</source>
<translation>Imagen completa</translation>
</message>
<message>
<source>All bands together</source>
<translation>Todas las bandas juntas</translation>
</message>
<message>
<source>Measure</source>
<translation>Medida</translation>
</message>
<message>
<source>{scope}, by band</source>
<translation>{scope}, por banda</translation>
</message>
<message>
<source>{count} scenes, the worst first.</source>
<translation>{count} escenas, la peor primero.</translation>
</message>
<message>
<source>Verdict</source>
<translation>Veredicto</translation>
</message>
<message>
<source>Scene</source>
<translation>Escena</translation>
</message>
<message>
<source>Warnings</source>
<translation>Avisos</translation>
</message>
<message>
<source>Failed</source>
<translation>Falló</translation>
</message>
<message>
<source>Skipped</source>
<translation>Omitida</translation>
</message>
<message>
<source>{share:.1%} of {count:,} pixels of {name} have the right class, and kappa is {kappa:.3f}</source>
<translation>El {share:.1%} de {count:,} píxeles de {name} tiene la clase correcta, y kappa es {kappa:.3f}</translation>
</message>
<message>
<source>Confusion matrix</source>
<translation>Matriz de confusión</translation>
</message>
<message>
<source>Each row is a true class, and each column the class that its pixels were given.</source>
<translation>Cada fila es una clase verdadera, y cada columna la clase que recibieron sus píxeles.</translation>
</message>
<message>
<source>Class</source>
<translation>Clase</translation>
</message>
<message>
<source>Share found (producer's accuracy)</source>
<translation>Parte encontrada (exactitud del productor)</translation>
</message>
<message>
<source>Share right (user's accuracy)</source>
<translation>Parte correcta (exactitud del usuario)</translation>
</message>
<message>
<source>The clouds are found when the result is computed.</source>
<translation>Las nubes se detectan cuando se calcula el resultado.</translation>
</message>
<message>
<source>{count} dates</source>
<translation>{count} fechas</translation>
</message>
<message>
<source>There is no valid pixel in {name}.</source>
<translation>No hay ningún píxel válido en {name}.</translation>
</message>
<message>
<source>No cloud or shadow was found in {name}.</source>
<translation>No se encontraron nubes ni sombras en {name}.</translation>
</message>
<message>
<source>Cloud covers {cloud} of {name}, thin cloud {thin_cloud} and shadow {shadow}. {clear} is clear.</source>
<translation>Las nubes cubren el {cloud} de {name}, las nubes delgadas el {thin_cloud} y las sombras el {shadow}. El {clear} está despejado.</translation>
</message>
<message>
<source>No data</source>
<translation>Sin datos</translation>
</message>
<message>
<source>Shares of each image</source>
<translation>Proporciones de cada imagen</translation>
</message>
<message>
<source>Shadows fall towards (°)</source>
<translation>Las sombras caen hacia (°)</translation>
</message>
<message>
<source>Thin cloud and shadow include a margin around each patch. Directions are clockwise from the top of the image. No truth was at hand, so look at the pictures.</source>
<translation>La nube fina y la sombra incluyen un margen alrededor de cada mancha. Las direcciones van en sentido horario desde la parte superior de la imagen. No había verdad de referencia, así que mire las imágenes.</translation>
</message>
<message>
<source>How they were found</source>
<translation>Cómo se encontraron</translation>
</message>
<message>
<source>Clouds and shadows</source>
<translation>Nubes y sombras</translation>
</message>
<message>
<source>What is left as clear</source>
<translation>Lo que queda como despejado</translation>
</message>
<message>
<source>the coarse series lowers the error on left-out dates by {share}</source>
<translation>la serie de baja resolución reduce el error en las fechas apartadas en un {share}</translation>
</message>
<message>
<source>Name</source>
<translation>Nombre</translation>
</message>
<message>
<source>Coarse dates</source>
<translation>Fechas de baja resolución</translation>
</message>
<message>
<source>Pairs that were learnt from</source>
<translation>Pares de los que se aprendió</translation>
</message>
<message>
<source>Dates that it helped to fill</source>
<translation>Fechas que ayudó a rellenar</translation>
</message>
<message>
<source>RMSE on left-out pairs, without it</source>
<translation>RMSE en pares apartados, sin ella</translation>
</message>
<message>
<source>RMSE on left-out pairs, with it</source>
<translation>RMSE en pares apartados, con ella</translation>
</message>
<message>
<source>Weight of its change in the mean</source>
<translation>Peso de su cambio en la media</translation>
</message>
<message>
<source>Weight of its change from place to place</source>
<translation>Peso de su cambio de un lugar a otro</translation>
</message>
<message>
<source>Agreement with the fine dates (R²), by coarse band</source>
<translation>Concordancia con las fechas de alta resolución (R²), por banda de baja resolución</translation>
</message>
<message>
<source>Gain, by coarse band</source>
<translation>Ganancia, por banda de baja resolución</translation>
</message>
<message>
<source>Blur down and across (fine pixels)</source>
<translation>Desenfoque vertical y horizontal (píxeles de alta resolución)</translation>
</message>
<message>
<source>Shift down and across (fine pixels)</source>
<translation>Desplazamiento vertical y horizontal (píxeles de alta resolución)</translation>
</message>
<message>
<source>Error of a coarse pixel, by fine band</source>
<translation>Error de un píxel de baja resolución, por banda de alta resolución</translation>
</message>
<message>
<source>A pair is a date with both a fine and a coarse image. It takes two to measure the gain. The errors here are in physical units.</source>
<translation>Un par es una fecha con una imagen de alta resolución y una de baja resolución. Hacen falta dos para medir la mejora. Los errores están aquí en unidades físicas.</translation>
</message>
<message>
<source>The coarse series</source>
<translation>La serie de baja resolución</translation>
</message>
<message>
<source>GDAL's Fill nodata</source>
<translation>«Rellenar sin datos» de GDAL</translation>
</message>
<message>
<source>the damaged image as it is</source>
<translation>la imagen dañada tal cual</translation>
</message>
<message>
<source>Use {method} on {name}: of {count} methods it has the lowest error (RMSE), {error}</source>
<translation>Use {method} en {name}: de {count} métodos, es el de menor error (RMSE), {error}</translation>
</message>
<message>
<source> against {error} for GDAL's Fill nodata</source>
<translation>, frente a {error} de «Rellenar sin datos» de GDAL</translation>
</message>
<message>
<source> against {error} before</source>
<translation> frente a {error} antes</translation>
</message>
<message>
<source>, and its lead is significant</source>
<translation>, y su ventaja es significativa</translation>
</message>
<message>
<source>, but its lead over {method} is not significant</source>
<translation>, pero su ventaja sobre {method} no es significativa</translation>
</message>
<message>
<source>, but its lead over {method} and {count} more is not significant</source>
<translation>, pero su ventaja sobre {method} y {count} más no es significativa</translation>
</message>
<message>
<source>Settings</source>
<translation>Configuración</translation>
</message>
<message>
<source>Methods compared on {name}</source>
<translation>Comparación de métodos en {name}</translation>
</message>
<message>
<source>Rank</source>
<translation>Puesto</translation>
</message>
<message>
<source>Method</source>
<translation>Método</translation>
</message>
<message>
<source>Group</source>
<translation>Grupo</translation>
</message>
<message>
<source>p against the best</source>
<translation>p frente al mejor</translation>
</message>
<message>
<source>Sub-images won</source>
<translation>Subimágenes ganadas</translation>
</message>
<message>
<source>Fallback</source>
<translation>Método de respaldo</translation>
</message>
<message>
<source>Learning (s)</source>
<translation>Aprendizaje (s)</translation>
</message>
<message>
<source>Filling (s)</source>
<translation>Relleno (s)</translation>
</message>
<message>
<source>in the shape of the scene's own gaps</source>
<translation>con la forma de los huecos de la propia escena</translation>
</message>
<message>
<source>as simulated SLC-off stripes</source>
<translation>como franjas SLC-off simuladas</translation>
</message>
<message>
<source>as simulated dead rows</source>
<translation>como filas muertas simuladas</translation>
</message>
<message>
<source>as simulated dead columns</source>
<translation>como columnas muertas simuladas</translation>
</message>
<message>
<source>as simulated clouds</source>
<translation>como nubes simuladas</translation>
</message>
<message>
<source>{count:,} valid cells were hidden {shape}, in {blocks} sub-images, and each method restored them with its defaults.</source>
<translation>Se ocultaron {count:,} celdas válidas {shape}, en {blocks} subimágenes, y cada método las restauró con sus valores por defecto.</translation>
</message>
<message>
<source>Simulated errors were added to {count:,} valid cells in {blocks} sub-images, and each method cleaned them with its defaults.</source>
<translation>Se añadieron errores simulados a {count:,} celdas válidas en {blocks} subimágenes, y cada método las limpió con sus valores por defecto.</translation>
</message>
<message>
<source>Methods that share a group letter are alike in RMSE beside the scatter of all methods. A p below 0.05 means that, head to head, a method really differs from the best. Times are for this sample, and on a first run they include numba's compiling.</source>
<translation>Los métodos que comparten una letra de grupo tienen un RMSE parecido frente a la dispersión de todos los métodos. Una p menor de 0.05 significa que, cara a cara, un método difiere de verdad del mejor. Los tiempos son de esta muestra, y en una primera ejecución incluyen la compilación de numba.</translation>
</message>
<message>
<source>RMSE on each scene</source>
<translation>RMSE en cada escena</translation>
</message>
<message>
<source>What the methods saw</source>
<translation>Lo que vieron los métodos</translation>
</message>
<message>
<source>The methods filled the scene's own gaps too, but those have no truth and were not measured.</source>
<translation>Los métodos también rellenaron los huecos de la propia escena, pero estos no tienen imagen verdadera y no se midieron.</translation>
</message>
<message>
<source>The same place from each method</source>
<translation>El mismo lugar según cada método</translation>
</message>
<message>
<source>Each method restored the same {count} sub-images, which are the blocks of the tests. Methods that share a letter do not differ at the 5% level: on all measures together by Hotelling's test with Bonferroni's adjustment, and on each alone by Fisher's LSD.</source>
<translation>Cada método restauró las mismas {count} subimágenes, que son los bloques de las pruebas. Los métodos que comparten una letra no difieren al nivel del 5%: en el conjunto de las medidas, según la prueba de Hotelling con la corrección de Bonferroni, y en cada una por separado, según la LSD de Fisher.</translation>
</message>
<message>
<source>Sub-images, from the easiest to the hardest</source>
<translation>Subimágenes, de la más fácil a la más difícil</translation>
</message>
<message>
<source>Are the differences real?</source>
<translation>¿Son reales las diferencias?</translation>
</message>
<message>
<source>The letters rest on these tests. A p below 0.05 means that the effect is real.</source>
<translation>Las letras se basan en estas pruebas. Un valor p inferior a 0.05 significa que el efecto es real.</translation>
</message>
<message>
<source>Profiles</source>
<translation>Perfiles</translation>
</message>
<message>
<source>Where lines cross, the best method depends on the place. Low is good for RMSE, high for the rest.</source>
<translation>Donde las líneas se cruzan, el mejor método depende del lugar. En el RMSE es mejor un valor bajo; en las demás medidas, uno alto.</translation>
</message>
<message>
<source>All measures</source>
<translation>Todas las medidas</translation>
</message>
<message>
<source>Method × coarse image</source>
<translation>Método × imagen de baja resolución</translation>
</message>
<message>
<source>Sub-image</source>
<translation>Subimagen</translation>
</message>
<message>
<source>MANOVA</source>
<translation>MANOVA</translation>
</message>
<message>
<source>ANOVA of {measure}</source>
<translation>ANOVA: {measure}</translation>
</message>
<message>
<source>Test</source>
<translation>Prueba</translation>
</message>
<message>
<source>Effect</source>
<translation>Efecto</translation>
</message>
<message>
<source>Wilks's Λ</source>
<translation>Λ de Wilks</translation>
</message>
<message>
<source>F</source>
<translation>F</translation>
</message>
<message>
<source>Degrees of freedom</source>
<translation>Grados de libertad</translation>
</message>
<message>
<source>p</source>
<translation>p</translation>
</message>
<message>
<source>Shifted</source>
<translation>Desplazada</translation>
</message>
<message>
<source>The ranking is for the block mean, a perfect coarse image. The methods that use one also ran with a smooth one, and with one that is shifted by 3 rows and 2 columns.</source>
<translation>Las posiciones corresponden a la media por bloques, una imagen de baja resolución perfecta. Los métodos que usan una imagen de baja resolución se ejecutaron también con una suavizada y con otra desplazada 3 filas y 2 columnas.</translation>
</message>
<message>
<source>Does the kind of coarse image matter?</source>
<translation>¿Importa el tipo de imagen de baja resolución?</translation>
</message>
<message>
<source>Mean RMSE</source>
<translation>RMSE medio</translation>
</message>
<message>
<source>Not run. {reason}</source>
<translation>No se ejecutó. {reason}</translation>
</message>
<message>
<source>Remarks</source>
<translation>Observaciones</translation>
</message>
<message>
<source>Remark</source>
<translation>Observación</translation>
</message>
<message>
<source>Setting</source>
<translation>Ajuste</translation>
</message>
<message>
<source>Cloud-free composite</source>
<translation>Compuesto sin nubes</translation>
</message>
<message>
<source>Clear observations</source>
<translation>Observaciones despejadas</translation>
</message>
<message>
<source>Pictures</source>
<translation>Imágenes</translation>
</message>
<message>
<source>Outside</source>
<translation>Fuera</translation>
</message>
<message>
<source>Uncertainty of band {band}, in stored units</source>
<translation>Incertidumbre de la banda {band}, en unidades almacenadas</translation>
</message>
<message>
<source>First date</source>
<translation>Primera fecha</translation>
</message>
<message>
<source>Last date</source>
<translation>Última fecha</translation>
</message>
<message>
<source>Dates</source>
<translation>Fechas</translation>
</message>
<message>
<source>Clear on none</source>
<translation>Despejado en ninguna</translation>
</message>
<message>
<source>Estimated RMSE</source>
<translation>RMSE estimado</translation>
</message>
<message>
<source>The error is in stored units, where some date was not clear, against the picture that cloudless dates would have given. It does not include clouds that were missed, so look at the pictures.</source>
<translation>El error se da en unidades almacenadas, donde alguna fecha no estaba despejada, frente a la imagen que habrían dado fechas sin nubes. No incluye las nubes no detectadas, así que mire las imágenes.</translation>
</message>
<message>
<source>Period by period</source>
<translation>Periodo a periodo</translation>
</message>
<message>
<source>Date</source>
<translation>Fecha</translation>
</message>
<message>
<source>Input</source>
<translation>Entrada</translation>
</message>
<message>
<source>Date by date</source>
<translation>Fecha por fecha</translation>
</message>
<message>
<source>{share} of the pixels were clear on no date, and were filled from their surroundings. Add dates, or give an area that should stay empty as EXCLUDE.</source>
<translation>El {share} de los píxeles no estuvo despejado en ninguna fecha, y se rellenó a partir de su entorno. Añada fechas, o indique en EXCLUDE la zona que deba quedar vacía.</translation>
</message>
<message>
<source>These periods have no image, and were estimated from the others: {periods}.</source>
<translation>Estos periodos no tienen imagen, y se estimaron a partir de los demás: {periods}.</translation>
</message>
<message>
<source>{day} lies outside the series, so the picture is for {made}.</source>
<translation>{day} queda fuera de la serie, así que la imagen es la de {made}.</translation>
</message>
<message>
<source>masks of the clouds, or bands in which they can be found</source>
<translation>tener máscaras de nubes, o bandas en las que se puedan detectar</translation>
</message>
<message>
<source>longer periods</source>
<translation>usar periodos más largos</translation>
</message>
<message>
<source>more clear dates</source>
<translation>tener más fechas despejadas</translation>
</message>
<message>
<source>{count} picture(s) from {dates} date(s); {share} of the pixels had no clear observation in their period</source>
<translation>{count} imagen(es) de {dates} fecha(s); el {share} de los píxeles no tuvo ninguna observación despejada en su periodo</translation>
</message>
<message>
<source>, with no estimate of the error</source>
<translation>, sin estimación del error</translation>
</message>
<message>
<source>; the typical error (RMSE) of the index is {error:.2g}</source>
<translation>; el error típico (RMSE) del índice es {error:.2g}</translation>
</message>
<message>
<source>; the typical error (RMSE) is {error}, or {share} of the ground's own variation</source>
<translation>; el error típico (RMSE) es {error}, o el {share} de la variación propia del terreno</translation>
</message>
<message>
<source>{good} picture(s) are good, {fair} fair and {poor} poor</source>
<translation>{good} imagen(es) son buenas, {fair} regulares y {poor} malas</translation>
</message>
<message>
<source>what would help most is {advice}</source>
<translation>lo que más ayudaría es {advice}</translation>
</message>
<message>
<source>Wavelength (nm)</source>
<translation>Longitud de onda (nm)</translation>
</message>
<message>
<source>Before</source>
<translation>Antes</translation>
</message>
<message>
<source>After</source>
<translation>Después</translation>
</message>
<message>
<source>Repaired</source>
<translation>Reparado</translation>
</message>
<message>
<source>The SNR after is measured by sending known noise through the filter. Real detail that the filter took counts only where it is well above the noise: look for structure in the picture of what was removed.</source>
<translation>La SNR posterior se mide pasando ruido conocido por el filtro. El detalle real que el filtro quitó solo cuenta si supera claramente el ruido: busque estructura en la imagen de lo eliminado.</translation>
</message>
<message>
<source>Noise</source>
<translation>Ruido</translation>
</message>
<message>
<source>Signal-to-noise ratio</source>
<translation>Relación señal-ruido</translation>
</message>
<message>
<source>SNR (dB)</source>
<translation>SNR (dB)</translation>
</message>
<message>
<source>Removed from band {band}, from -{reach:.3g} to {reach:.3g}. It should look like noise.</source>
<translation>Lo eliminado de la banda {band}, de -{reach:.3g} a {reach:.3g}. Debería parecer ruido.</translation>
</message>
<message>
<source>Row {row}, column {column}</source>
<translation>Fila {row}, columna {column}</translation>
</message>
<message>
<source>Spectra of three pixels</source>
<translation>Espectros de tres píxeles</translation>
</message>
<message>
<source>dead</source>
<translation>muerta</translation>
</message>
<message>
<source>stuck</source>
<translation>atascada</translation>
</message>
<message>
<source>hot</source>
<translation>caliente</translation>
</message>
<message>
<source>Defective columns</source>
<translation>Columnas defectuosas</translation>
</message>
<message>
<source>Found {count} dead, stuck or hot columns.</source>
<translation>Columnas muertas, atascadas o calientes encontradas: {count}.</translation>
</message>
<message>
<source>Column</source>
<translation>Columna</translation>
</message>
<message>
<source>Stripes that are very faint or very wide, or that curve, are not found. If you see some, give ANGLE.</source>
<translation>No se encuentran las franjas muy tenues, muy anchas o curvas. Si ve alguna, indique ANGLE.</translation>
</message>
<message>
<source>What was removed, zoomed</source>
<translation>Lo que se eliminó, ampliado</translation>
</message>
<message>
<source>ICV of even areas, before</source>
<translation>ICV de áreas uniformes, antes</translation>
</message>
<message>
<source>ICV of even areas, after</source>
<translation>ICV de áreas uniformes, después</translation>
</message>
<message>
<source>From black at -{limit} to white at {limit}. It should show lines, and no more than a trace of the ground.</source>
<translation>De negro en -{limit} a blanco en {limit}. Debería mostrar líneas, y apenas un rastro del terreno.</translation>
</message>
<message>
<source>Kind of stripe</source>
<translation>Tipo de franja</translation>
</message>
<message>
<source>Angle (°)</source>
<translation>Ángulo (°)</translation>
</message>
<message>
<source>Period (pixels)</source>
<translation>Periodo (píxeles)</translation>
</message>
<message>
<source>Bands</source>
<translation>Bandas</translation>
</message>
<message>
<source>How far to trust it</source>
<translation>Hasta qué punto es fiable</translation>
</message>
<message>
<source>What is left is the larger of the fit's own estimate and the streaks that the result still shows. It leaves out stripes so wide that they look like ground. Leaving up to {good:.0%} is good, up to {fair:.0%} fair, and more is poor.</source>
<translation>Lo que queda es lo mayor entre la estimación del propio ajuste y las rayas que el resultado aún muestra. No incluye las franjas tan anchas que parecen terreno. Dejar hasta un {good:.0%} es bueno, hasta un {fair:.0%} aceptable, y más es pobre.</translation>
</message>
<message>
<source>RMSE of the stripes</source>
<translation>RMSE de las franjas</translation>
</message>
<message>
<source>RMSE left</source>
<translation>RMSE restante</translation>
</message>
<message>
<source>ICV is the mean over the standard deviation. The noise-reduction ratio is the power at the stripes' frequencies, before over after. Higher is better for both.</source>
<translation>El ICV es la media entre la desviación estándar. La razón de reducción de ruido es la potencia en las frecuencias de las franjas, antes entre después. En ambos, cuanto más alto, mejor.</translation>
</message>
<message>
<source>The value {value:.10g} marks gaps, but the file does not say so.</source>
<translation>El valor {value:.10g} marca huecos, pero el archivo no lo declara.</translation>
</message>
<message>
<source>The border holds another value in each band and is not declared. Every run takes it for nodata.</source>
<translation>El borde tiene un valor distinto en cada banda y no está declarado. Toda ejecución lo toma como sin datos.</translation>
</message>
<message>
<source>No gaps, clouds, stripes or noisy bands were found in {name}.</source>
<translation>No se encontraron huecos, nubes, bandeado ni bandas ruidosas en {name}.</translation>
</message>
<message>
<source>No gaps, stripes or noisy bands were found in {name}. Its bands do not say what they are, or cannot show clouds. If there are some, use Find clouds and shadows with BAND_ROLES.</source>
<translation>No se encontraron huecos, bandeado ni bandas ruidosas en {name}. Sus bandas no dicen qué son, o no pueden mostrar nubes. Si las hay, use Detectar nubes y sombras con BAND_ROLES.</translation>
</message>
<message>
<source>The raster, with its gaps in red</source>
<translation>El ráster, con sus huecos en rojo</translation>
</message>
<message>
<source>None needed</source>
<translation>No hace falta ninguno</translation>
</message>
<message>
<source>What to do, in this order</source>
<translation>Qué hacer, en este orden</translation>
</message>
<message>
<source>Fault</source>
<translation>Defecto</translation>
</message>
<message>
<source>Algorithm</source>
<translation>Algoritmo</translation>
</message>
<message>
<source>yes</source>
<translation>sí</translation>
</message>
<message>
<source>no</source>
<translation>no</translation>
</message>
<message>
<source>Show all {count} rows</source>
<translation>Mostrar las {count} filas</translation>
</message>
<message>
<source>A transect down column {column}.</source>
<translation>Un transecto por la columna {column}.</translation>
</message>
<message>
<source>Row</source>
<translation>Fila</translation>
</message>
<message>
<source>The normalised difference of the restored pixels, such as NDSI.</source>
<translation>La diferencia normalizada de los píxeles restaurados, como el NDSI.</translation>
</message>
<message>
<source>NRMSE (%)</source>
<translation>NRMSE (%)</translation>
</message>
<message>
<source>SSIM</source>
<translation>SSIM</translation>
</message>
<message>
<source>Class {code:.0f}</source>
<translation>Clase {code:.0f}</translation>
</message>
<message>
<source>Valid pixels in the zoom. The narrower the cloud, the better one band tells the other.</source>
<translation>Píxeles válidos de la ampliación. Cuanto más estrecha la nube de puntos, mejor predice una banda la otra.</translation>
</message>
<message>
<source>Left: before. Right: after. Drag the slider.</source>
<translation>Izquierda: antes. Derecha: después. Arrastre el control.</translation>
</message>
<message>
<source>Filled</source>
<translation>Rellenado</translation>
</message>
<message>
<source>The mean of each place's pixels, in physical units. The grey lines lie 1.645 standard errors from it. The table has every place and band.</source>
<translation>La media de los píxeles de cada lugar, en unidades físicas. Las líneas grises están a 1,645 errores estándar de ella. La tabla contiene todos los lugares y bandas.</translation>
</message>
<message>
<source>Curves</source>
<translation>Curvas</translation>
</message>
<message>
<source>Restoration of {name}</source>
<translation>Restauración de {name}</translation>
</message>
<message>
<source>Where the gaps were</source>
<translation>Dónde estaban los huecos</translation>
</message>
<message>
<source>The gaps in the shown bands</source>
<translation>Los huecos de las bandas mostradas</translation>
</message>
<message>
<source>Before, zoomed</source>
<translation>Antes, ampliación</translation>
</message>
<message>
<source>After, zoomed</source>
<translation>Después, ampliación</translation>
</message>
<message>
<source>The gaps, zoomed</source>
<translation>Los huecos, ampliación</translation>
</message>
<message>
<source>The worst part, before</source>
<translation>La peor parte, antes</translation>
</message>
<message>
<source>The worst part, after</source>
<translation>La peor parte, después</translation>
</message>
<message>
<source>Standard error, zoomed</source>
<translation>Error estándar, ampliado</translation>
</message>
<message>
<source>The largest of the shown bands' standard errors, in the data's units.</source>
<translation>El mayor de los errores estándar de las bandas mostradas, en las unidades de los datos.</translation>
</message>
<message>
<source>The uncertainty could not be calibrated, so read it as relative only.</source>
<translation>No se pudo calibrar la incertidumbre, así que interprétela solo en términos relativos.</translation>
</message>
<message>
<source>Where it is least certain</source>
<translation>Dónde es menos seguro</translation>
</message>
<message>
<source>valid, or left empty</source>
<translation>válido, o dejado vacío</translation>
</message>
<message>
<source>row {row}, column {column}</source>
<translation>fila {row}, columna {column}</translation>
</message>
<message>
<source>The verdict also speaks for the worst part: {pixels:,} pixels around {place}. Hidden cells like them were off by {share:.0%} of the variation in a square of that size.</source>
<translation>El veredicto también responde de la peor parte: {pixels:,} píxeles en torno a {place}. Celdas ocultas como ellas erraron en el {share:.0%} de la variación en un cuadrado de ese tamaño.</translation>
</message>
<message>
<source>{count:,} valid cells were hidden in the shape of the real damage and restored without having been seen, by this method and by GDAL's Fill nodata. The estimate holds as far as the land in the gaps is like the land around them.</source>
<translation>Se ocultaron {count:,} celdas válidas con la forma del daño real, y este método y «Rellenar sin datos» de GDAL las restauraron sin haberlas visto. La estimación es válida en la medida en que el terreno de los huecos se parezca al que los rodea.</translation>
</message>
<message>
<source>It leaves out the sensor's noise in the lost cells, which no method can predict.</source>
<translation>No incluye el ruido del sensor en las celdas perdidas, que ningún método puede predecir.</translation>
</message>
<message>
<source>The error could not be estimated. {reason}</source>
<translation>No se pudo estimar el error. {reason}</translation>
</message>
<message>
<source>Always guessing the commonest class nearby would be wrong for {share:.0%}.</source>
<translation>Suponer siempre la clase más común del entorno fallaría en el {share:.0%}.</translation>
</message>
<message>
<source>The ground's own variation is {value}: its standard deviation within squares of {side} pixels.</source>
<translation>La variación propia del terreno es {value}: su desviación típica en cuadrados de {side} píxeles.</translation>
</message>
<message>
<source>An error of up to {good:.0%} of that is good, up to {fair:.0%} fair, and more is poor.</source>
<translation>Un error de hasta el {good:.0%} de eso es bueno, hasta el {fair:.0%} regular, y más es malo.</translation>
</message>
<message>
<source>Left unfilled</source>
<translation>Sin rellenar</translation>
</message>
<message>
<source>Missing, but outside the image or excluded</source>
<translation>Faltantes, pero fuera de la imagen o excluidos</translation>
</message>
<message>
<source>Hazy or shadowed, beside the holes</source>
<translation>Con bruma o sombra, junto a los huecos</translation>
</message>
<message>
<source>What was filled</source>
<translation>Qué se rellenó</translation>
</message>
<message>
<source>Pixels</source>
<translation>Píxeles</translation>
</message>
<message>
<source>{count:,} cell(s) stand far out from all their neighbours, and count as gaps.</source>
<translation>{count:,} celda(s) sobresalen mucho de todas sus vecinas y cuentan como huecos.</translation>
</message>
<message>
<source>{count:,} cell(s) stand far out from all their neighbours, and are unchanged.</source>
<translation>{count:,} celda(s) sobresalen mucho de todas sus vecinas y no se han modificado.</translation>
</message>
<message>
<source>Above its neighbours by</source>
<translation>Diferencia con sus vecinas</translation>
</message>
<message>
<source>Spikes and pits</source>
<translation>Picos y pozos</translation>
</message>
<message>
<source>Of these by fallback</source>
<translation>De ellas, con el método de respaldo</translation>
</message>
<message>
<source>RMSE of Fill nodata</source>
<translation>RMSE de «Rellenar sin datos»</translation>
</message>
<message>
<source>automatic</source>
<translation>automático</translation>
</message>
<message>
<source>Method: {method}</source>
<translation>Método: {method}</translation>
</message>
<message>
<source>Learnt from the scene</source>
<translation>Aprendido de la escena</translation>
</message>
<message>
<source>Quantity</source>
<translation>Magnitud</translation>
</message>
<message>
<source>The effort that was spent on the fit</source>
<translation>El esfuerzo dedicado al ajuste</translation>
</message>
<message>
<source>The bands that were filled as angles, as logarithms or as class codes</source>
<translation>Las bandas que se rellenaron como ángulos, como logaritmos o como códigos de clase</translation>
</message>
<message>
<source>Wide holes were filled from the whole scene, and not from their edges alone</source>
<translation>Los huecos anchos se rellenaron a partir de toda la escena, y no solo de sus bordes</translation>
</message>
<message>
<source>The images of other dates that helped, by their order</source>
<translation>Las imágenes de otras fechas que ayudaron, por su orden</translation>
</message>
<message>
<source>The share of the fill that comes from a smooth surface</source>
<translation>La parte del relleno que procede de una superficie suave</translation>
</message>
<message>
<source>The share of the fill that is made as GDAL's Fill nodata makes it</source>
<translation>La parte del relleno que se hace como en Rellenar sin datos de GDAL</translation>
</message>
<message>
<source>The scattered points that the surface was kriged from</source>
<translation>Los puntos dispersos con los que se hizo el krigeado de la superficie</translation>
</message>
<message>
<source>The fill was made to hold no water and to dam no valley</source>
<translation>El relleno se ajustó para no retener agua ni represar ningún valle</translation>
</message>
<message>
<source>The error with texture, over that without</source>
<translation>El error con textura, entre el error sin ella</translation>
</message>
<message>
<source>The bands that the damaged one was predicted from</source>
<translation>Las bandas con las que se predijo la dañada</translation>
</message>
<message>
<source>The bands that hold varying data, and were learnt from</source>
<translation>Las bandas con datos variables, de las que se aprendió</translation>
</message>
<message>
<source>Independent spectral patterns that stand out from the noise</source>
<translation>Patrones espectrales independientes que destacan sobre el ruido</translation>
</message>
<message>
<source>asking for a report, which measures the error</source>
<translation>pedir un informe, que mide el error</translation>
</message>
<message>
<source>the recommended method, {method}</source>
<translation>el método recomendado, {method}</translation>
</message>
<message>
<source>fillgaps with an image of another date</source>
<translation>fillgaps con una imagen de otra fecha</translation>
</message>
<message>
<source>more points where the ground is rough</source>
<translation>más puntos donde el terreno es accidentado</translation>
</message>
<message>
<source>a second elevation model of the same terrain, even a coarser one</source>
<translation>un segundo modelo de elevación del mismo terreno, aunque sea más grueso</translation>
</message>
<message>
<source>a second elevation model with finer pixels</source>
<translation>un segundo modelo de elevación con píxeles más finos</translation>
</message>
<message>
<source>a clear image of another date</source>
<translation>una imagen despejada de otra fecha</translation>
</message>
<message>
<source>a clear image that is nearer in date</source>
<translation>una imagen despejada de fecha más cercana</translation>
</message>
<message>
<source>a nearer date, or a coarse image of the same date</source>
<translation>una fecha más cercana, o una imagen de baja resolución de la misma fecha</translation>
</message>
<message>
<source>Filled time series</source>
<translation>Serie temporal rellenada</translation>
</message>
<message>
<source>Before and after</source>
<translation>Antes y después</translation>
</message>
<message>
<source>Valid (%)</source>
<translation>Válido (%)</translation>
</message>
<message>
<source>hidden pixels</source>
<translation>píxeles ocultos</translation>
</message>
<message>
<source>left-out dates</source>
<translation>fechas excluidas</translation>
</message>
<message>
<source>Nearest image (days)</source>
<translation>Imagen más cercana (días)</translation>
</message>
<message>
<source>Measured on</source>
<translation>Medido en</translation>
</message>
<message>
<source>Set aside</source>
<translation>Apartados</translation>
</message>
<message>
<source>Errors are in stored units. Pixels that are set aside differ strongly from the dates before and after, as a missed cloud or a flood does. They stay on their own date, and do not fill the others.</source>
<translation>Los errores están en unidades almacenadas. Los píxeles apartados difieren mucho de las fechas anterior y posterior, como ocurre con una nube no detectada o una inundación. Se quedan en su propia fecha y no rellenan las demás.</translation>
</message>
<message>
<source>A date with cloud left in it is fair at best.</source>
<translation>Una fecha en la que quedan nubes es, como mucho, aceptable.</translation>
</message>
<message>
<source>An index is good up to an error of {good:g}, and fair up to {fair:g}.</source>
<translation>Un índice es bueno hasta un error de {good:g}, y aceptable hasta {fair:g}.</translation>
</message>
<message>
<source>Pixels through time</source>
<translation>Píxeles a lo largo del tiempo</translation>
</message>
<message>
<source>Learnt from the series: these bring each sensor's physical values to those of the commonest, for the fill alone. Every date is written as its own sensor would have seen it.</source>
<translation>Aprendidos de la serie: llevan los valores físicos de cada sensor a los del más frecuente, solo para el relleno. Cada fecha se escribe como la habría visto su propio sensor.</translation>
</message>
<message>
<source>Sensor</source>
<translation>Sensor</translation>
</message>
<message>
<source>Gain</source>
<translation>Ganancia</translation>
</message>
<message>
<source>Bias</source>
<translation>Sesgo</translation>
</message>
<message>
<source>Sensors</source>
<translation>Sensores</translation>
</message>
<message>
<source>These optical images have no cloud mask, so any cloud in them stays. Keep each date's quality band beside it, give MASKS, or set FIND_CLOUDS to always.</source>
<translation>Estas imágenes ópticas no tienen máscara de nubes, así que sus nubes se quedan. Guarde la banda de calidad junto a cada fecha, indique MASKS o ponga FIND_CLOUDS en siempre.</translation>
</message>
<message>
<source>Only the dates on one side show the ground, so the real error may be larger.</source>
<translation>Solo las fechas de un lado muestran el terreno, así que el error real puede ser mayor.</translation>
</message>
<message>
<source>{share} of {count} dates was filled</source>
<translation>se rellenó el {share} de {count} fechas</translation>
</message>
<message>
<source>, and {count} further date(s) made</source>
<translation>, y se generaron {count} fecha(s) más</translation>
</message>
<message>
<source>the fill is good on {good} date(s), fair on {fair} and poor on {poor}</source>
<translation>el relleno es bueno en {good} fecha(s), aceptable en {fair} y malo en {poor}</translation>
</message>
<message>
<source>bands that some dates lack were added with an error of {error}</source>
<translation>las bandas que faltan en algunas fechas se añadieron con un error de {error}</translation>
</message>
<message>
<source>smoothing changed the observed values by {error}</source>
<translation>el suavizado cambió los valores observados en {error}</translation>
</message>
<message>
<source>more dates with clear ground</source>
<translation>más fechas con terreno despejado</translation>
</message>
<message>
<source>more fine images near the {count} date(s) that show little or no ground</source>
<translation>más imágenes de alta resolución cerca de la(s) {count} fecha(s) que muestran poco o nada del terreno</translation>
</message>
<message>
<source>more images near the {count} date(s) that show little or no ground, from another sensor or as a COARSE_SERIES, or leaving those dates out</source>
<translation>más imágenes cerca de la(s) {count} fecha(s) que muestran poco o ningún terreno, de otro sensor o como COARSE_SERIES, o prescindir de esas fechas</translation>
</message>
<message>
<source>setting FIND_CLOUDS to always</source>
<translation>poner FIND_CLOUDS en siempre</translation>
</message>
<message>
<source>a look at {date} for haze or snow that no mask marks, or a larger MASK_GROW</source>
<translation>revisar si {date} tiene bruma o nieve que ninguna máscara marca, o un MASK_GROW mayor</translation>
</message>
<message>
<source>Stripes remain in band {band} of {name}</source>
<translation>Quedan franjas en la banda {band} de {name}</translation>
</message>
<message>
<source>The spectrum of band {band} of {name} shows no clear stripes</source>
<translation>El espectro de la banda {band} de {name} no muestra franjas evidentes</translation>
</message>
<message>
<source>: the power at their frequencies is {times} times lower than before</source>
<translation>: la potencia en sus frecuencias es {times} veces menor que antes</translation>
</message>
<message>
<source>: the power at their frequencies is no lower than before</source>
<translation>: la potencia en sus frecuencias no es menor que antes</translation>
</message>
<message>
<source>, and the smoothness of even areas (ICV) went from {before} to {after}</source>
<translation>, y la uniformidad de las áreas homogéneas (ICV) pasó de {before} a {after}</translation>
</message>
<message>
<source>Stripes in {name} and {damaged}</source>
<translation>Franjas en {name} y {damaged}</translation>
</message>
<message>
<source>After, with the measured areas</source>
<translation>Después, con las áreas medidas</translation>
</message>
<message>
<source>Band {band}. Before and after share a stretch; the zoom has its own, and starts at row {row}, column {column}.</source>
<translation>Banda {band}. Las imágenes de antes y después comparten el realce de contraste; la ampliación tiene el suyo y empieza en la fila {row}, columna {column}.</translation>
</message>
<message>
<source>Stripes that repeat every {period} pixels make peaks at the multiples of {step:.3g}. Dead cells count as 0 before. Blurring lowers the curve too, and sharp land edges can hide faint peaks, so look at the pictures as well.</source>
<translation>Las franjas que se repiten cada {period} píxeles producen picos en los múltiplos de {step:.3g}. En la curva de antes, las celdas muertas cuentan como 0. El desenfoque también baja la curva, y los bordes nítidos del terreno pueden ocultar picos débiles, así que mire también las imágenes.</translation>
</message>
<message>
<source>Noise reduction (NR): the power at those frequencies, before over after</source>
<translation>Reducción de ruido (NR): la potencia en esas frecuencias, la de antes dividida por la de después</translation>
</message>
<message>
<source>Peaks over the power beside them, before</source>
<translation>Picos respecto a la potencia contigua, antes</translation>
</message>
<message>
<source>Peaks over the power beside them, after (about 1 with no stripes)</source>
<translation>Picos respecto a la potencia contigua, después (cerca de 1 si no hay franjas)</translation>
</message>
<message>
<source>Power spectrum across the stripes</source>
<translation>Espectro de potencia transversal a las franjas</translation>
</message>
<message>
<source>Frequency (cycles per pixel)</source>
<translation>Frecuencia (ciclos por píxel)</translation>
</message>
<message>
<source>Mean power (dB)</source>
<translation>Potencia media (dB)</translation>
</message>
<message>
<source>Area</source>
<translation>Área</translation>
</message>
<message>
<source>Cells</source>
<translation>Celdas</translation>
</message>
<message>
<source>Mean before</source>
<translation>Media antes</translation>
</message>
<message>
<source>Mean after</source>
<translation>Media después</translation>
</message>
<message>
<source>Deviation before</source>
<translation>Desviación antes</translation>
</message>
<message>
<source>Deviation after</source>
<translation>Desviación después</translation>
</message>
<message>
<source>ICV before</source>
<translation>ICV antes</translation>
</message>
<message>
<source>ICV after</source>
<translation>ICV después</translation>
</message>
<message>
<source>The areas are the most even windows of the damaged raster.</source>
<translation>Las áreas son las ventanas más uniformes del ráster dañado.</translation>
</message>
<message>
<source>ICV is an area's mean over its standard deviation: the higher, the smoother. {origin}</source>
<translation>El ICV es la media de un área dividida por su desviación estándar: cuanto mayor, más uniforme. {origin}</translation>
</message>
<message>
<source>Good</source>
<translation>Bueno</translation>
</message>
<message>
<source>Fair</source>
<translation>Regular</translation>
</message>
<message>
<source>Poor</source>
<translation>Malo</translation>
</message>
<message>
<source>Not measured</source>
<translation>Sin medir</translation>
</message>
<message>
<source>Cannot write a table to {path}. End the name in .gpkg or .csv.</source>
<translation>No se puede escribir una tabla en {path}. Use la extensión .gpkg o .csv.</translation>
</message>
<message>
<source>Cannot write the table {path}. Check the free disk space.</source>
<translation>No se puede escribir la tabla {path}. Compruebe el espacio libre en disco.</translation>
</message>
<message>
<source>What was understood</source>
<translation>Lo que se ha entendido</translation>
</message>
<message>
<source>Images</source>
<translation>Imágenes</translation>
</message>
<message>
<source>Units</source>
<translation>Unidades</translation>
</message>
<message>
<source>Mask</source>
<translation>Máscara</translation>
</message>
<message>
<source>Other series</source>
<translation>Otras series</translation>
</message>
<message>
<source>{count:,} pixels were left unfilled</source>
<translation>{count:,} píxeles quedaron sin rellenar</translation>
</message>
<message>
<source>{count:,} pixels at the edge were left, but may be cloud</source>
<translation>se dejaron {count:,} píxeles del borde, pero pueden ser nube</translation>
</message>
<message>
<source>the worst part, around row {row} and column {column}, is off by about {share} of its variation</source>
<translation>la peor parte, en torno a la fila {row} y la columna {column}, yerra en cerca del {share} de su variación</translation>
</message>
<message>
<source>no stripes were found in {name}, so it is unchanged</source>
<translation>no se encontraron franjas en {name}, así que no ha cambiado</translation>
</message>
<message>
<source>stripes were removed from {count} band(s) of {name}</source>
<translation>se eliminaron franjas de {count} banda(s) de {name}</translation>
</message>
<message>
<source>, and about {share} of their error is left, or {error}</source>
<translation>, y queda cerca del {share} de su error, es decir, {error}</translation>
</message>
<message>
<source>{count} band(s) of {name} were cleaned</source>
<translation>se limpiaron {count} banda(s) de {name}</translation>
</message>
<message>
<source>the error in {name} rose to {times:.1f} times its noise, or {error}</source>
<translation>el error de {name} subió a {times:.1f} veces su ruido, o {error}</translation>
</message>
<message>
<source>the noise in {name} fell by about {share}, to {error}</source>
<translation>el ruido de {name} bajó cerca de un {share}, hasta {error}</translation>
</message>
<message>
<source>nothing was filled in {name}</source>
<translation>no se rellenó nada en {name}</translation>
</message>
<message>
<source>{share} of {name} was filled</source>
<translation>se rellenó el {share} de {name}</translation>
</message>
<message>
<source>, and about {share} of that has the right class</source>
<translation>, y cerca del {share} de ello tiene la clase correcta</translation>
</message>
<message>
<source> (with GDAL's Fill nodata, {share})</source>
<translation> (con Rellenar sin datos de GDAL, el {share})</translation>
</message>
<message>
<source>; that is about the same error as with GDAL's Fill nodata</source>
<translation>; es casi el mismo error que con Rellenar sin datos de GDAL</translation>
</message>
<message>
<source>; that is {share} less error than with GDAL's Fill nodata</source>
<translation>; es un {share} menos de error que con Rellenar sin datos de GDAL</translation>
</message>
<message>
<source>; that is {share} more error than with GDAL's Fill nodata</source>
<translation>; es un {share} más de error que con Rellenar sin datos de GDAL</translation>
</message>
<message>
<source>Cells measured</source>
<translation>Celdas medidas</translation>
</message>
<message>
<source>Cells still missing</source>
<translation>Celdas aún sin datos</translation>
</message>
<message>
<source>RMSE</source>
<translation>RMSE</translation>
</message>
<message>
<source>MAE</source>
<translation>MAE</translation>
</message>
<message>
<source>MSE</source>
<translation>MSE</translation>
</message>
<message>
<source>Relative error (%)</source>
<translation>Error relativo (%)</translation>
</message>
<message>
<source>MSE left (%)</source>
<translation>MSE restante (%)</translation>
</message>
<message>
<source>Correlation</source>
<translation>Correlación</translation>
</message>
<message>
<source>PSNR (dB)</source>
<translation>PSNR (dB)</translation>
</message>
<message>
<source>Q</source>
<translation>Q</translation>
</message>
<message>
<source>Spectral angle (°)</source>
<translation>Ángulo espectral (°)</translation>
</message>
<message>
<source>Overall accuracy</source>
<translation>Exactitud global</translation>
</message>
<message>
<source>Kappa</source>
<translation>Kappa</translation>
</message>
<message>
<source>MAE of the index</source>
<translation>MAE del índice</translation>
</message>
<message>
<source>RMSE of the index</source>
<translation>RMSE del índice</translation>
</message>
<message>
<source>Correlation of the index</source>
<translation>Correlación del índice</translation>
</message>
<message>
<source>{error} in the data's units ({scaled} after scaling)</source>
<translation>{error} en las unidades de los datos ({scaled} tras aplicar la escala)</translation>
</message>
<message>
<source>{error} in the data's units</source>
<translation>{error} en las unidades de los datos</translation>
</message>
<message>
<source>{sentence}; heed the {count} warnings.</source>
<translation>{sentence}; tenga en cuenta las {count} advertencias.</translation>
</message>
<message>
<source>{sentence}; heed the warning.</source>
<translation>{sentence}; tenga en cuenta la advertencia.</translation>
</message>
<message>
<source>Bands {bands} as red, green and blue</source>
<translation>Bandas {bands} como rojo, verde y azul</translation>
</message>
<message>
<source>{bands}, with one stretch for all pictures; missing cells are black.</source>
<translation>{bands}, con el mismo realce de contraste en todas las imágenes; las celdas sin datos se ven en negro.</translation>
</message>
<message>
<source>A hillshade of the terrain, lit from the upper left, with its relief exaggerated; voids are black.</source>
<translation>Un sombreado del terreno, iluminado desde arriba a la izquierda y con el relieve exagerado; los huecos son negros.</translation>
</message>
<message>
<source>The zoom starts at row {row}, column {column}.</source>
<translation>La ampliación empieza en la fila {row}, columna {column}.</translation>
</message>
<message>
<source>Give either one image as INPUT, or a series as INPUTS.</source>
<translation>Indique una imagen como INPUT, o bien una serie como INPUTS.</translation>
</message>
<message>
<source>A scheduler needs Dask. Install the package 'distributed'.</source>
<translation>Un planificador requiere Dask. Instale el paquete 'distributed'.</translation>
</message>
<message>
<source>This program cannot start a local cluster. Give a scheduler's address, or none.</source>
<translation>Este programa no puede iniciar un clúster local. Dé la dirección de un planificador, o ninguna.</translation>
</message>
<message>
<source>Cannot reach the scheduler {address}: {reason}</source>
<translation>No se puede conectar con el planificador {address}: {reason}</translation>
</message>
<message>
<source>The cluster could not finish a block ({reason}). Check its workers' memory and packages, and start again: finished blocks are kept.</source>
<translation>El clúster no pudo terminar un bloque ({reason}). Revise la memoria y los paquetes de sus nodos, y vuelva a empezar: los bloques terminados se conservan.</translation>
</message>
<message>
<source>Writing {count} picture(s).</source>
<translation>Escribiendo {count} imagen(es).</translation>
</message>
<message>
<source>Restoring.</source>
<translation>Restaurando.</translation>
</message>
<message>
<source>This series needs about {needed:.1f} GB in {folder}, and {free:.1f} GB are free. Free some space, choose another disk, or give an EXTENT.</source>
<translation>Esta serie necesita unos {needed:.1f} GB en {folder}, y hay {free:.1f} GB libres. Libere espacio, elija otro disco, o indique un EXTENT.</translation>
</message>
<message>
<source>Going on from an earlier run: {done} of {count} blocks are finished.</source>
<translation>Se continúa una ejecución anterior: {done} de {count} bloques están terminados.</translation>
</message>
<message>
<source>Expected time from now: about {time}.</source>
<translation>Tiempo previsto desde ahora: alrededor de {time}.</translation>
</message>
<message>
<source>CURVES cannot be drawn of complex values.</source>
<translation>No se pueden trazar CURVES de valores complejos.</translation>
</message>
<message>
<source>Writing {count} dates.</source>
<translation>Escribiendo {count} fechas.</translation>
</message>
<message>
<source>{names}: not written by this run, and so no account of the new {output}. Delete them, or ask for them again.</source>
<translation>{names}: no proceden de esta ejecución y no describen el nuevo {output}. Bórrelos o vuelva a pedirlos.</translation>
</message>
<message>
<source>{path} exists, and is no earlier result of a series. Choose another OUTPUT_FOLDER, or set OVERWRITE.</source>
<translation>{path} existe, y no es un resultado anterior de una serie. Elija otra OUTPUT_FOLDER, o active OVERWRITE.</translation>
</message>
<message>
<source>Cannot update the copy of {name}. Convert it to GeoTIFF, with a band for each date.</source>
<translation>No se puede actualizar la copia de {name}. Conviértalo a GeoTIFF, con una banda por fecha.</translation>
</message>
<message>
<source>The files of a series must lie on one drive. Copy them together.</source>
<translation>Los archivos de una serie deben estar en una misma unidad. Cópielos juntos.</translation>
</message>
<message>
<source>{path} exists, and is no earlier result. Move it, or choose another folder.</source>
<translation>{path} ya existe y no es un resultado anterior. Muévalo o elija otra carpeta.</translation>
</message>
<message>
<source>Cannot write {name}. Check the free disk space and the creation options.</source>
<translation>No se puede escribir {name}. Compruebe el espacio libre en disco y las opciones de creación.</translation>
</message>
<message>
<source>Cannot write the output ({reason}). Free some disk space, or close the file in other programs.</source>
<translation>No se puede escribir la salida ({reason}). Libere espacio en disco o cierre el archivo en otros programas.</translation>
</message>
<message>
<source>{path} is not a file. Give a file name for the output.</source>
<translation>{path} no es un archivo. Indique un nombre de archivo para la salida.</translation>
</message>
<message>
<source>Another run is doing the same work in {folder}. Wait for it to end, or stop it.</source>
<translation>Otra ejecución está haciendo el mismo trabajo en {folder}. Espere a que termine o deténgala.</translation>
</message>
<message>
<source>{path} cannot be replaced, because it is open in QGIS or another program. Remove its layer from the project, or choose another name.</source>
<translation>No se puede reemplazar {path} porque está abierto en QGIS u otro programa. Quite su capa del proyecto o elija otro nombre.</translation>
</message>
<message>
<source>Cannot write {path} without loss. End the name in one of: {endings}.</source>
<translation>No se puede escribir {path} sin pérdida. Use una de estas extensiones: {endings}.</translation>
</message>
<message>
<source>A COG is a GeoTIFF. End the name {path} in .tif.</source>
<translation>Un COG es un GeoTIFF. Termine el nombre {path} en .tif.</translation>
</message>
<message>
<source>The format of {name} cannot hold this raster's type, alpha band or nodata. End its name in .tif.</source>
<translation>El formato de {name} no admite el tipo, la banda alfa o el valor sin datos de este ráster. Use la extensión .tif.</translation>
</message>
<message>
<source>A GeoTIFF of this type cannot hold the palette. To keep it, end the name in .img.</source>
<translation>Un GeoTIFF de este tipo no admite la paleta. Para conservarla, use la extensión .img.</translation>
</message>
<message>
<source>GDAL ignored a creation option: {reason}</source>
<translation>GDAL ignoró una opción de creación: {reason}</translation>
</message>
<message>
<source>The bands have different nodata values, which {name} cannot hold. End its name in .img.</source>
<translation>Las bandas tienen distintos valores sin datos, algo que {name} no admite. Use la extensión .img.</translation>
</message>
<message>
<source>Write creation options as NAME=VALUE, separated by |, such as COMPRESS=LZW|TILED=YES.</source>
<translation>Escriba las opciones de creación como NOMBRE=VALOR, separadas por |; por ejemplo, COMPRESS=LZW|TILED=YES.</translation>
</message>
<message>
<source>{option} would change valid values. Leave it out, or use COMPRESS=DEFLATE.</source>
<translation>{option} cambiaría valores válidos. Omita esa opción o use COMPRESS=DEFLATE.</translation>
</message>
<message>
<source>The one FORMAT is COG. The ending of the output's name chooses any other.</source>
<translation>El único FORMAT es COG. Cualquier otro se elige con la extensión de la salida.</translation>
</message>
<message>
<source>{name} cannot hold an alpha or mask band, control points, or nodata that differs by band. Write to a folder whose name does not end in .zarr.</source>
<translation>{name} no admite una banda alfa o de máscara, puntos de control ni un valor sin datos distinto por banda. Escriba en una carpeta cuyo nombre no termine en .zarr.</translation>
</message>
<message>
<source>{path} holds files that are no earlier result. Choose another name, or remove it.</source>
<translation>{path} contiene archivos que no son un resultado anterior. Elija otro nombre o elimínelo.</translation>
</message>
<message>
<source>The raster has no valid cell. Check its nodata value.</source>
<translation>El ráster no tiene ninguna celda válida. Revise su valor sin datos.</translation>
</message>
<message>
<source>Set SPIKES to replace them.</source>
<translation>Ajuste SPIKES para reemplazarlos.</translation>
</message>
<message>
<source>Band {band} lacks {share:.1%} of its cells, which the other bands have.</source>
<translation>A la banda {band} le falta el {share:.1%} de sus celdas, que las demás bandas sí tienen.</translation>
</message>
<message>
<source>They lie in dead rows or columns.</source>
<translation>Están en filas o columnas muertas.</translation>
</message>
<message>
<source>{share:.1%} of the cells are dead, each in a few bands.</source>
<translation>El {share:.1%} de las celdas están muertas, cada una en unas pocas bandas.</translation>
</message>
<message>
<source>The data are scattered points, and {share:.1%} of the cells are empty.</source>
<translation>Los datos son puntos dispersos, y el {share:.1%} de las celdas están vacías.</translation>
</message>
<message>
<source>{share:.1%} of the image is missing in narrow stripes, as in Landsat 7.</source>
<translation>Falta el {share:.1%} de la imagen en franjas estrechas, como en Landsat 7.</translation>
</message>
<message>
<source>{share:.1%} of the image is missing in holes, such as clouds or voids.</source>
<translation>Falta el {share:.1%} de la imagen en huecos, como nubes o vacíos.</translation>
</message>
<message>
<source>A second elevation model of the same terrain, even a coarser one, makes the fill much better.</source>
<translation>Un segundo modelo de elevación del mismo terreno, aunque sea más grueso, mejora mucho el relleno.</translation>
</message>
<message>
<source>An image of another date makes the fill much better.</source>
<translation>Una imagen de otra fecha mejora mucho el relleno.</translation>
</message>
<message>
<source>Band(s) {bands} have light and dark stripes at {angle:.0f}°: {kind}.</source>
<translation>La(s) banda(s) {bands} tienen franjas claras y oscuras a {angle:.0f}°: {kind}.</translation>
</message>
<message>
<source>{count} column(s) of single bands are dead, stuck or hot, but are not marked as missing.</source>
<translation>{count} columna(s) de bandas sueltas están muertas, atascadas o calientes, pero no marcadas como ausentes.</translation>
</message>
<message>
<source>Band(s) {bands} are noisy.</source>
<translation>La(s) banda(s) {bands} tienen ruido.</translation>
</message>
<message>
<source>The method cannot run with more cells hidden: {reason}</source>
<translation>El método no puede ejecutarse con más celdas ocultadas: {reason}</translation>
</message>
<message>
<source>Too few valid cells can be hidden in the shape of the damage.</source>
<translation>Se pueden ocultar muy pocas celdas válidas con la forma del daño.</translation>
</message>
<message>
<source>Most gaps are wider, or lack more of the other data, than any that could be imitated.</source>
<translation>La mayoría de los huecos son más anchos, o carecen de más datos auxiliares, que los que se pudieron imitar.</translation>
</message>
<message>
<source>Some gaps are wider, or lack more of the other data, than any that could be tried, so the real error is probably larger.</source>
<translation>Algunos huecos son más anchos, o carecen de más datos auxiliares, que los que se pudieron probar, así que el error real es probablemente mayor.</translation>
</message>
<message>
<source>There are no gaps to imitate.</source>
<translation>No hay huecos que imitar.</translation>
</message>
<message>
<source>No stripes were found.</source>
<translation>No se encontraron franjas.</translation>
</message>
<message>
<source>Class codes have no standard error, so the uncertainty is empty.</source>
<translation>Los códigos de clase no tienen error estándar, así que la incertidumbre queda vacía.</translation>
</message>
<message>
<source>On this scene the method did worse than GDAL's Fill nodata. Try comparemethods.</source>
<translation>En esta escena, el método dio peor resultado que «Rellenar sin datos» de GDAL. Pruebe comparemethods.</translation>
</message>
<message>
<source>The method took away more than noise, and the result is probably worse than the input.</source>
<translation>El método quitó algo más que ruido, y el resultado es probablemente peor que la entrada.</translation>
</message>
<message>
<source>No pixel is valid in the damaged band and in all of bands {bands}. Give others in CLASS_BANDS.</source>
<translation>Ningún píxel es válido a la vez en la banda dañada y en todas las bandas {bands}. Indique otras en CLASS_BANDS.</translation>
</message>
<message>
<source>The class map has more than {count} different values. Give a raster of class codes.</source>
<translation>El mapa de clases tiene más de {count} valores distintos. Indique un ráster de códigos de clase.</translation>
</message>
<message>
<source>Band {band} is the damaged one. Remove it from CLASS_BANDS.</source>
<translation>La banda {band} es la dañada. Quítela de CLASS_BANDS.</translation>
</message>
<message>
<source>No detector has {count} valid cells in band {band}. Check the mask, the period and the direction.</source>
<translation>Ningún detector tiene {count} celdas válidas en la banda {band}. Compruebe la máscara, el período y la dirección.</translation>
</message>
<message>
<source>Every band was matched, striped or not, taking {period} detectors. Set BAND, PERIOD and DIRECTION, or use removestripes, which finds them.</source>
<translation>Se ajustaron todas las bandas, con franjas o sin ellas, suponiendo {period} detectores. Defina BAND, PERIOD y DIRECTION, o use removestripes, que los encuentra.</translation>
</message>
<message>
<source>Detector {detector} has too few valid cells to be the reference. Choose a working one.</source>
<translation>El detector {detector} tiene muy pocas celdas válidas para servir de referencia. Elija uno operativo.</translation>
</message>
<message>
<source>Wang's curves give MODIS band 6 from band 7 over snow. Check that these are the bands.</source>
<translation>Las curvas de Wang dan la banda 6 de MODIS a partir de la 7 sobre nieve. Compruebe que se trata de esas bandas.</translation>
</message>
<message>
<source>Wang's curves need reflectance from 0 to 1, but band {band} is typically {value:.4g}. Give REFLECTANCE_SCALE, or choose the fitted curve.</source>
<translation>Las curvas de Wang necesitan reflectancia entre 0 y 1, pero el valor típico de la banda {band} es {value:.4g}. Indique REFLECTANCE_SCALE o elija la curva ajustada.</translation>
</message>
<message>
<source>This method learns from other bands, but the raster has one. Stack the bands, or use fillgaps.</source>
<translation>Este método aprende de otras bandas, pero el ráster solo tiene una. Apile las bandas o use fillgaps.</translation>
</message>
<message>
<source>Band {band} has no valid cell to learn from. Check the mask and the nodata value.</source>
<translation>La banda {band} no tiene ninguna celda válida de la que aprender. Compruebe la máscara y el valor sin datos.</translation>
</message>
<message>
<source>Band {band} cannot predict itself. Remove it from PREDICTORS.</source>
<translation>La banda {band} no puede predecirse a sí misma. Quítela de PREDICTORS.</translation>
</message>
<message>
<source>No other band has data where band {band} is missing. Use fillgaps.</source>
<translation>Ninguna otra banda tiene datos donde falta la banda {band}. Use fillgaps.</translation>
</message>
<message>
<source>A mask with one band applies to all bands.</source>
<translation>Una máscara de una banda se aplica a todas las bandas.</translation>
</message>
<message>
<source>A curve has one predictor. Give one band in PREDICTORS, or use qir or restoreband.</source>
<translation>Una curva tiene un solo predictor. Indique una sola banda en PREDICTORS, o use qir o restoreband.</translation>
</message>
<message>
<source>Blocks must be a whole number of steps wide. Change the block size or the step.</source>
<translation>El ancho de los bloques debe ser un número entero de pasos. Cambie el tamaño del bloque o el paso.</translation>
</message>
<message>
<source>Patches of this size allow {count} predictors. Give fewer, or a smaller patch size.</source>
<translation>Los parches de este tamaño admiten {count} predictores. Indique menos, o un tamaño de parche menor.</translation>
</message>
<message>
<source>Give at most {count} bands in PREDICTORS, or use restorecube.</source>
<translation>Indique como máximo {count} bandas en PREDICTORS, o use restorecube.</translation>
</message>
<message>
<source>The predictors have no data where band {band} is valid. Choose others, or use fillgaps.</source>
<translation>Los predictores no tienen datos donde la banda {band} es válida. Elija otros o use fillgaps.</translation>
</message>
<message>
<source>Clouds cannot be judged from these bands. That takes red, green or blue, and one more; or a series of a vegetation index. If the image has them, name them in BAND_ROLES.</source>
<translation>No se pueden juzgar las nubes con estas bandas. Hacen falta la roja, la verde o la azul, y una más; o una serie de un índice de vegetación. Si la imagen las tiene, nómbrelas en BAND_ROLES.</translation>
</message>
<message>
<source>To find clouds in a vegetation index takes a series of at least {count} dates.</source>
<translation>Para buscar nubes en un índice de vegetación hace falta una serie de al menos {count} fechas.</translation>
</message>
<message>
<source>Clouds were looked for as brief dips in the vegetation index.</source>
<translation>Se buscaron nubes como caídas breves del índice de vegetación.</translation>
</message>
<message>
<source>An index does not show shadows, and snow or a flood that lasts for one date cannot be told from cloud. Nor can a harvest on the last date.</source>
<translation>Un índice no muestra las sombras, y la nieve o una inundación que dura una sola fecha no se distingue de una nube. Tampoco una cosecha en la última fecha.</translation>
</message>
<message>
<source>The cloud network is installed but does not load, so it was not used: {reason}</source>
<translation>La red de nubes está instalada pero no se carga, así que no se usó: {reason}</translation>
</message>
<message>
<source>its models are not those of ukis-csmask 1.</source>
<translation>sus modelos no son los de ukis-csmask 1.</translation>
</message>
<message>
<source>Clouds were looked for by rules and by the network of ukis-csmask, in {bands}.</source>
<translation>Se buscaron nubes con reglas y con la red de ukis-csmask, en {bands}.</translation>
</message>
<message>
<source>Clouds were looked for by the built-in detector, in {bands}.</source>
<translation>Se buscaron nubes con el detector integrado, en {bands}.</translation>
</message>
<message>
<source>To find clouds, the values were taken for reflectance times 10000.</source>
<translation>Para buscar nubes, los valores se tomaron como reflectancia por 10000.</translation>
</message>
<message>
<source>The values are not reflectance, so brightness was judged against the scene's own ground. Thin cloud and overcast scenes may be missed.</source>
<translation>Los valores no son reflectancia, así que el brillo se juzgó frente al suelo de la propia escena. Pueden pasarse por alto nubes finas y escenas cubiertas.</translation>
</message>
<message>
<source>Images counted as cloud throughout, since what seems clear in them does not match the other dates: {count}.</source>
<translation>Imágenes contadas como nube por entero, porque lo que parece despejado en ellas no coincide con las otras fechas: {count}.</translation>
</message>
<message>
<source>Without a shortwave infrared band, snow cannot be told from cloud. If there is snow, check the result.</source>
<translation>Sin una banda del infrarrojo de onda corta no se distingue la nieve de las nubes. Si hay nieve, revise el resultado.</translation>
</message>
<message>
<source>What looks like snow on {count} cloudy date(s) was taken for ice cloud, since the clearer dates before and after have none. A brief snowfall would be lost.</source>
<translation>Lo que parece nieve en {count} fecha(s) nubosa(s) se tomó por nube de hielo, pues las fechas más despejadas de antes y de después no la tienen. Una nevada breve se perdería.</translation>
</message>
<message>
<source>{count} cloudy date(s) at an end of the series show snow or ice cloud that the next clear date lacks. It stays, and their clouds are filled without snow.</source>
<translation>{count} fecha(s) nubosa(s) en un extremo de la serie muestran nieve o nube de hielo que la fecha despejada vecina no tiene. Se conserva, y sus nubes se rellenan sin nieve.</translation>
</message>
<message>
<source>The values are not reflectance. If the whole image is overcast, most of that was missed.</source>
<translation>Los valores no son reflectancia. Si toda la imagen está cubierta, la mayor parte de las nubes no se detectó.</translation>
</message>
<message>
<source>Without a near infrared band, bright shallow water may be taken for cloud, and dark water or forest for shadow.</source>
<translation>Sin una banda del infrarrojo cercano, el agua somera y clara puede tomarse por nube, y el agua oscura o el bosque por sombra.</translation>
</message>
<message>
<source>With no other date, wide white ground may be taken for cloud, and dark ground near a cloud for its shadow. Another date of the same place settles most of that.</source>
<translation>Sin otra fecha, un suelo blanco y extenso puede tomarse por nube, y un suelo oscuro junto a una nube por su sombra. Otra fecha del mismo lugar resuelve casi todo eso.</translation>
</message>
<message>
<source>Give VALID_RANGE as the lowest and the highest value, such as 0,100 or 0,inf.</source>
<translation>Indique VALID_RANGE como el valor mínimo y el máximo, por ejemplo 0,100 o 0,inf.</translation>
</message>
<message>
<source>The values are angles or wrapped phase, which this method averages wrongly. Use fillgaps.</source>
<translation>Los valores son ángulos o fase enrollada, que este método promedia mal. Use fillgaps.</translation>
</message>
<message>
<source>The values are angles, and are filled the short way round. If not, set DATA_KIND.</source>
<translation>Los valores son ángulos, y se rellenan por el camino más corto. Si no lo son, defina DATA_KIND.</translation>
</message>
<message>
<source>The values have a heavy tail, and are filled as logarithms. To keep totals, set DATA_KIND to continuous.</source>
<translation>Los valores tienen una cola pesada, y se rellenan como logaritmos. Para conservar los totales, ponga DATA_KIND en continuo.</translation>
</message>
<message>
<source>The values are classes, and gaps take class codes. If not, set DATA_KIND.</source>
<translation>Los valores son clases, y los huecos toman códigos de clase. Si no es así, indique DATA_KIND.</translation>
</message>
<message>
<source>Band(s) {bands}: {text}</source>
<translation>Banda(s) {bands}: {text}</translation>
</message>
<message>
<source>They count as gaps.</source>
<translation>Cuentan como huecos.</translation>
</message>
<message>
<source>They were kept out of the fit, and are unchanged. To replace them, fill gaps with SPIKES set so.</source>
<translation>Se dejaron fuera del ajuste y no se han modificado. Para reemplazarlos, rellene los huecos con SPIKES ajustado así.</translation>
</message>
<message>
<source>replacing the spikes, with SPIKES</source>
<translation>reemplazar los picos, con SPIKES</translation>
</message>
<message>
<source>The input holds classes, so its gaps take class codes. If it holds measurements, set DATA_KIND.</source>
<translation>La entrada contiene clases, así que sus huecos reciben códigos de clase. Si contiene medidas, ajuste DATA_KIND.</translation>
</message>
<message>
<source>The values are taken for heights of terrain. If they are not, set DATA_KIND.</source>
<translation>Los valores se toman por alturas del terreno. Si no lo son, indique DATA_KIND.</translation>
</message>
<message>
<source>Values beyond the declared valid range are kept as flags, and are not used.</source>
<translation>Los valores fuera del rango válido declarado se conservan como indicadores, y no se usan.</translation>
</message>
<message>
<source>{share:.1%} of the cells hold {value}, far from all other values, but count as valid. If they are gaps, set NODATA to {value}.</source>
<translation>El {share:.1%} de las celdas vale {value}, lejos de los demás valores, pero cuentan como válidas. Si son huecos, ponga NODATA en {value}.</translation>
</message>
<message>
<source>The value {value} looks like nodata, and would distort it.</source>
<translation>El valor {value} parece indicar ausencia de datos y la distorsionaría.</translation>
</message>
<message>
<source>setting NODATA to {value}</source>
<translation>poner NODATA en {value}</translation>
</message>
<message>
<source>The ground beside the mask is clean, so the mask was grown by 0 pixels.</source>
<translation>El terreno junto a la máscara está limpio, así que la máscara se amplió 0 píxeles.</translation>
</message>
<message>
<source>The mask was grown by up to about {width} pixels where haze or shadow lies beside it, which adds {pixels:,} pixels. Set MASK_GROW to choose for yourself.</source>
<translation>La máscara se amplió hasta unos {width} píxeles donde hay bruma o sombra junto a ella, lo que añade {pixels:,} píxeles. Ajuste MASK_GROW para elegirlo usted.</translation>
</message>
<message>
<source>Haze or shadow lies beside the holes, in {pixels:,} pixels that count as valid.</source>
<translation>Hay bruma o sombra junto a los huecos, en {pixels:,} píxeles que cuentan como válidos.</translation>
</message>
<message>
<source>They were kept out of the fill, and are unchanged.</source>
<translation>No se usaron para el relleno y quedan sin cambios.</translation>
</message>
<message>
<source>This method spreads them into the holes.</source>
<translation>Este método los extiende hacia los huecos.</translation>
</message>
<message>
<source>Hidden cells have no haze or shadow beside them, as the real gaps do.</source>
<translation>Las celdas ocultas no tienen al lado bruma ni sombra, a diferencia de los huecos reales.</translation>
</message>
<message>
<source>a MASK_GROW of {width}</source>
<translation>un MASK_GROW de {width}</translation>
</message>
<message>
<source>Set MASK_GROW to {width} to replace them.</source>
<translation>Ponga MASK_GROW en {width} para reemplazarlos.</translation>
</message>
<message>
<source>For holes that are nodata, switch on GROW_NODATA too.</source>
<translation>Para los huecos sin datos, active también GROW_NODATA.</translation>
</message>
<message>
<source>{count:,} isolated spike(s) or pit(s) lie in band(s) {bands}. The largest stands out by {jump}, at row {row}, column {column} of band {band}.</source>
<translation>Hay {count:,} pico(s) o pozo(s) aislado(s) en la(s) banda(s) {bands}. El mayor sobresale {jump}, en la fila {row}, columna {column} de la banda {band}.</translation>
</message>
<message>
<source>Many values are negative, and have no logarithm. Decibels need none: set DATA_KIND to continuous.</source>
<translation>Muchos valores son negativos y no tienen logaritmo. Los decibelios no lo necesitan: ponga DATA_KIND en continuo.</translation>
</message>
<message>
<source>Few coarse pixels are free of gaps, so each position was fitted on its own valid pixels.</source>
<translation>Hay pocos píxeles de baja resolución sin huecos, así que cada posición se ajustó con sus propios píxeles válidos.</translation>
</message>
<message>
<source>The class map holds fractions. Give a raster of whole class codes, or leave it out.</source>
<translation>El mapa de clases contiene decimales. Indique un ráster de códigos de clase enteros, u omítalo.</translation>
</message>
<message>
<source>The coarse image or the references did not help to fill the classes, and were not used.</source>
<translation>La imagen de baja resolución o las referencias no ayudaron a rellenar las clases y no se usaron.</translation>
</message>
<message>
<source>DRAIN is for an elevation model, which has one band. Switch it off.</source>
<translation>DRAIN es para un modelo de elevación, que tiene una sola banda. Desactívelo.</translation>
</message>
<message>
<source>This method needs an image of another date. Give REFERENCES, or use fillgaps.</source>
<translation>Este método necesita una imagen de otra fecha. Indique REFERENCES o use fillgaps.</translation>
</message>
<message>
<source>Reference {number}</source>
<translation>La referencia {number}</translation>
</message>
<message>
<source>This method needs a coarse image of the same date. Give COARSE, or use fillgaps.</source>
<translation>Este método necesita una imagen de baja resolución de la misma fecha. Indique COARSE o use fillgaps.</translation>
</message>
<message>
<source>The coarse image</source>
<translation>La imagen de baja resolución</translation>
</message>
<message>
<source>{name} is {value}. Give an odd number of pixels.</source>
<translation>{name} es {value}. Indique un número impar de píxeles.</translation>
</message>
<message>
<source>{helper} has {bands} band(s) and the input has {expected}. This method pairs bands in order: match them with GDAL's 'Rearrange bands', or use fillgaps, which takes any bands.</source>
<translation>{helper} tiene {bands} banda(s) y la entrada tiene {expected}. Este método empareja las bandas por orden: hágalas coincidir con «Reorganizar bandas» de GDAL, o use fillgaps, que acepta cualesquiera bandas.</translation>
</message>
<message>
<source>The input has no valid cell, so it needs a reference that has its {bands} bands.</source>
<translation>La entrada no tiene ninguna celda válida, así que necesita una referencia que tenga sus {bands} bandas.</translation>
</message>
<message>
<source>The input has no valid cell, and the coarse image is hazy, too small or unlike the references. It was left out, so the result shows the references' dates and not this one.</source>
<translation>La entrada no tiene ninguna celda válida, y la imagen de baja resolución tiene bruma, es demasiado pequeña o no se parece a las referencias. Se dejó fuera, así que el resultado muestra las fechas de las referencias y no esta.</translation>
</message>
<message>
<source>The input has no valid cell, so the coarse image's gain and offset are guessed, and the error cannot be measured. fillseries learns both from the coarse images of the other dates.</source>
<translation>La entrada no tiene ninguna celda válida, así que la ganancia y el desplazamiento de la imagen de baja resolución se suponen, y el error no puede medirse. fillseries aprende ambos de las imágenes de baja resolución de las otras fechas.</translation>
</message>
<message>
<source>This method is slow: expect about {minutes:,.0f} minute(s), divided by the number of cores.</source>
<translation>Este método es lento: cuente con unos {minutes:,.0f} minuto(s), divididos por el número de núcleos.</translation>
</message>
<message>
<source>The chosen bands are empty or marked as bad. Choose bands that hold data.</source>
<translation>Las bandas elegidas están vacías o marcadas como defectuosas. Elija bandas que contengan datos.</translation>
</message>
<message>
<source>These bands have too few valid cells to learn from, so their gaps are interpolated: {bands}.</source>
<translation>Estas bandas tienen muy pocas celdas válidas de las que aprender, así que sus huecos se interpolan: {bands}.</translation>
</message>
<message>
<source>Hyperspectral methods need at least {least} bands that hold varying data, but the raster has {count}. Use restoreband for a damaged band, or fillgaps for gaps in all bands.</source>
<translation>Los métodos hiperespectrales necesitan al menos {least} bandas con datos no constantes, pero el ráster tiene {count}. Use restoreband para una banda dañada, o fillgaps para huecos en todas las bandas.</translation>
</message>
<message>
<source>Telling noise from signal in {bands} bands takes at least {least} valid pixels, but {count} were found. Give a larger area, or use fillgaps.</source>
<translation>Para distinguir el ruido de la señal en {bands} bandas hacen falta al menos {least} píxeles válidos, pero se encontraron {count}. Indique un área mayor o use fillgaps.</translation>
</message>
<message>
<source>These bands are so much noisier than the rest that much of their noise will stay: {bands}. Use restorecube, or switch WEIGHTED off and raise SMOOTHING to 3.</source>
<translation>Estas bandas son tan ruidosas en comparación con las demás que conservarán gran parte de su ruido: {bands}. Use restorecube, o desactive WEIGHTED y aumente SMOOTHING a 3.</translation>
</message>
<message>
<source>The spectra have missing values. Give a value for every band that holds data.</source>
<translation>A los espectros les faltan valores. Indique un valor para cada banda que contenga datos.</translation>
</message>
<message>
<source>Endmember {number}</source>
<translation>Espectro puro {number}</translation>
</message>
<message>
<source>A spectrum has {count} values, but the raster has {bands} bands. Give one value for each band.</source>
<translation>Un espectro tiene {count} valores, pero el ráster tiene {bands} bandas. Indique un valor por banda.</translation>
</message>
<message>
<source>Reference {numbers} did not improve the fill and was not used.</source>
<translation>Referencias que no mejoraron el relleno y no se usaron: {numbers}.</translation>
</message>
<message>
<source>The coarse image did not improve the fill and was not used.</source>
<translation>La imagen de baja resolución no mejoró el relleno y no se usó.</translation>
</message>
<message>
<source>{name} is shifted against the input. It was moved {down} of its pixels down and {across} to the right.</source>
<translation>{name} está desplazada respecto a la entrada. Se movió {down} de sus píxeles hacia abajo y {across} a la derecha.</translation>
</message>
<message>
<source>The texture is invented or enhanced. Use it for pictures, not for measuring.</source>
<translation>La textura es inventada o realzada. Úsela para imágenes, no para medir.</translation>
</message>
<message>
<source>It raises the error (RMSE) by about {share:.0%}.</source>
<translation>Aumenta el error (RMSE) en cerca de un {share:.0%}.</translation>
</message>
<message>
<source>GDAL's way of filling did better on hidden pixels, and makes {share:.0%} of the fill.</source>
<translation>La forma de rellenar de GDAL fue mejor en los píxeles ocultos y aporta el {share:.0%} del relleno.</translation>
</message>
<message>
<source>{name} is {value}. Give a value from {lowest} to {highest}.</source>
<translation>{name} es {value}. Indique un valor entre {lowest} y {highest}.</translation>
</message>
<message>
<source>A window is centred on its pixel. Give an odd number for its side.</source>
<translation>Una ventana se centra en su píxel. Indique un número impar para su lado.</translation>
</message>
<message>
<source>{name} is '{value}'. Choose one of: {choices}.</source>
<translation>{name} es '{value}'. Elija una de estas opciones: {choices}.</translation>
</message>
<message>
<source>The responses have shape {shape}. Give finite (blocks, methods, kinds, measures), with at least two blocks and two methods.</source>
<translation>Las respuestas tienen la forma {shape}. Indique valores finitos con la forma (bloques, métodos, tipos, medidas), con al menos dos bloques y dos métodos.</translation>
</message>
<message>
<source>The raster is {rows} pixels across the stripes, less than two periods of {period}. Check PERIOD and DIRECTION, or give a larger raster.</source>
<translation>El ráster mide {rows} píxeles en sentido transversal a las franjas, menos de dos períodos de {period}. Compruebe PERIOD y DIRECTION, o indique un ráster más grande.</translation>
</message>
<message>
<source>WINDOW is {value}. Give an odd number, so that it has a centre.</source>
<translation>WINDOW es {value}. Indique un número impar, para que tenga centro.</translation>
</message>
<message>
<source>INDEX_BANDS must be two different bands, from 1 to {count}.</source>
<translation>INDEX_BANDS debe contener dos bandas distintas, entre 1 y {count}.</translation>
</message>
<message>
<source>Delivered cloud mask</source>
<translation>Máscara de nubes entregada</translation>
</message>
<message>
<source>A starting point: what it marks stays marked, and what it missed is added.</source>
<translation>Un punto de partida: lo que marca sigue marcado, y se añade lo que omitió.</translation>
</message>
<message>
<source>Reads a quality band as it was delivered.</source>
<translation>Lee una banda de calidad tal como se entregó.</translation>
</message>
<message>
<source>Writes this part alone, such as the map's view. As numbers: xmin,xmax,ymin,ymax.</source>
<translation>Escribe solo esta parte, como la vista del mapa. En números: xmin,xmax,ymin,ymax.</translation>
</message>
<message>
<source>One picture for</source>
<translation>Una imagen para</translation>
</message>
<message>
<source>Seasons start in December, March, June and September; ten-day periods on the 1st, 11th and 21st.</source>
<translation>Las estaciones empiezan en diciembre, marzo, junio y septiembre; las decenas, los días 1, 11 y 21.</translation>
</message>
<message>
<source>All the dates</source>
<translation>Todas las fechas</translation>
</message>
<message>
<source>Each year</source>
<translation>Cada año</translation>
</message>
<message>
<source>Each season</source>
<translation>Cada estación</translation>
</message>
<message>
<source>Each month</source>
<translation>Cada mes</translation>
</message>
<message>
<source>Each ten-day period</source>
<translation>Cada decena</translation>
</message>
<message>
<source>So many days</source>
<translation>Un número de días</translation>
</message>
<message>
<source>A given day</source>
<translation>Un día dado</translation>
</message>
<message>
<source>Statistic</source>
<translation>Estadístico</translation>
</message>
<message>
<source>The recommended one weighs the filled dates by their certainty, and leaves no seams. The others use clear observations, and the fill only where there are none. Of a single band or an INDEX, the last takes the greatest value.</source>
<translation>El recomendado pondera las fechas rellenadas según su certeza y no deja costuras. Los demás usan las observaciones despejadas, y el relleno solo donde no hay ninguna. Con una sola banda o un INDEX, el último toma el valor máximo.</translation>
</message>
<message>
<source>Recommended</source>
<translation>Recomendado</translation>
</message>
<message>
<source>Median</source>
<translation>Mediana</translation>
</message>
<message>
<source>Mean</source>
<translation>Media</translation>
</message>
<message>
<source>Medoid</source>
<translation>Medoide</translation>
</message>
<message>
<source>Greatest NDVI</source>
<translation>NDVI máximo</translation>
</message>
<message>
<source>Such as 2020-06-01. Earlier images only help to fill the others.</source>
<translation>Por ejemplo, 2020-06-01. Las imágenes anteriores solo ayudan a rellenar las demás.</translation>
</message>
<message>
<source>The last day that counts. Later images only help to fill the others.</source>
<translation>El último día que cuenta. Las imágenes posteriores solo ayudan a rellenar las demás.</translation>
</message>
<message>
<source>Days in a period</source>
<translation>Días de un periodo</translation>
</message>
<message>
<source>Makes a picture for every so many days from the first date.</source>
<translation>Crea una imagen cada tantos días desde la primera fecha.</translation>
</message>
<message>
<source>Given day</source>
<translation>Día dado</translation>
</message>
<message>
<source>Makes one picture for this day. With another STATISTIC than the recommended one, each pixel is its nearest clear observation.</source>
<translation>Crea una imagen para este día. Con un STATISTIC distinto del recomendado, cada píxel es su observación despejada más cercana.</translation>
</message>
<message>
<source>Largest sum of abundances (δ)</source>
<translation>Suma máxima de abundancias (δ)</translation>
</message>
<message>
<source>Above 1, a pixel may be brighter than every spectrum in the dictionary.</source>
<translation>Por encima de 1, un píxel puede ser más brillante que todos los espectros del diccionario.</translation>
</message>
<message>
<source>Spectra in the dictionary</source>
<translation>Espectros del diccionario</translation>
</message>
<message>
<source>More are slower and more accurate. By default 0.3% of the pixels, from 3,000 to 5,000.</source>
<translation>Con más, es más lento y más exacto. Por defecto, el 0.3% de los píxeles, entre 3000 y 5000.</translation>
</message>
<message>
<source>Smoothing of the dictionary</source>
<translation>Suavizado del diccionario</translation>
</message>
<message>
<source>Scales the width of the Gaussian: 1 is the paper's, 0 is none. Lower it for towns.</source>
<translation>Escala el ancho de la gaussiana: 1 es el del artículo y 0, ninguno. Redúzcalo en zonas urbanas.</translation>
</message>
<message>
<source>Weight bands by correlation</source>
<translation>Ponderar las bandas por su correlación</translation>
</message>
<message>
<source>Applies to chosen bands only. Switch it off to solve once for all of them.</source>
<translation>Solo se aplica si se eligen bandas. Desactívelo para resolverlas todas de una vez.</translation>
</message>
<message>
<source>Number of materials</source>
<translation>Número de materiales</translation>
</message>
<message>
<source>How many pure spectra to find. By default HySime decides.</source>
<translation>Cuántos espectros puros buscar. Por defecto lo decide HySime.</translation>
</message>
<message>
<source>Your own spectra</source>
<translation>Espectros propios</translation>
</message>
<message>
<source>A text or CSV table with a line for each band and a column for each material, in the raster's stored units. A column headed 'wavelength' is skipped.</source>
<translation>Una tabla de texto o CSV con una línea por banda y una columna por material, en las unidades almacenadas del ráster. Se omite la columna titulada 'wavelength', si la hay.</translation>
</message>
<message>
<source>Components to keep</source>
<translation>Componentes que conservar</translation>
</message>
<message>
<source>Fewer remove more noise and more detail. By default, all that stand out from the noise.</source>
<translation>Con menos se elimina más ruido y más detalle. Por defecto, todos los que destacan sobre el ruido.</translation>
</message>
<message>
<source>The first three work on each band alone.</source>
<translation>Los tres primeros trabajan con cada banda por separado.</translation>
</message>
<message>
<source>Gaussian filter</source>
<translation>Filtro gaussiano</translation>
</message>
<message>
<source>Wiener filter</source>
<translation>Filtro de Wiener</translation>
</message>
<message>
<source>Total variation</source>
<translation>Variación total</translation>
</message>
<message>
<source>3-D non-local means (slow)</source>
<translation>Medias no locales en 3D (lento)</translation>
</message>
<message>
<source>BM4D (slow)</source>
<translation>BM4D (lento)</translation>
</message>
<message>
<source>Strength</source>
<translation>Intensidad</translation>
</message>
<message>
<source>Scales the noise that the filter assumes, or the Gaussian's width.</source>
<translation>Escala el ruido que supone el filtro, o la anchura de la gaussiana.</translation>
</message>
<message>
<source>Spatial interpolation and L0TV work on each band alone.</source>
<translation>La interpolación espacial y L0TV trabajan con cada banda por separado.</translation>
</message>
<message>
<source>Spatial interpolation</source>
<translation>Interpolación espacial</translation>
</message>
<message>
<source>Spectral interpolation</source>
<translation>Interpolación espectral</translation>
</message>
<message>
<source>Laplace's equation (PDE)</source>
<translation>Ecuación de Laplace (EDP)</translation>
</message>
<message>
<source>Garcia's DCT (slow)</source>
<translation>DCT de García (lento)</translation>
</message>
<message>
<source>L0 total variation (slow)</source>
<translation>Variación total L0 (lento)</translation>
</message>
<message>
<source>By default they are chosen from the data.</source>
<translation>Por defecto se eligen a partir de los datos.</translation>
</message>
<message>
<source>One band. By default band 7 for MODIS band 6, and otherwise the best correlated.</source>
<translation>Una banda. Por defecto, la banda 7 para la banda 6 de MODIS y, en otro caso, la mejor correlacionada.</translation>
</message>
<message>
<source>Degree of the polynomial</source>
<translation>Grado del polinomio</translation>
</message>
<message>
<source>1 is a line. Higher degrees need more pixels.</source>
<translation>1 es una recta. Los grados más altos necesitan más píxeles.</translation>
</message>
<message>
<source>First window (pixels)</source>
<translation>Ventana inicial (píxeles)</translation>
</message>
<message>
<source>The odd side of the window before it grows.</source>
<translation>El lado, impar, de la ventana antes de crecer.</translation>
</message>
<message>
<source>Largest window (pixels)</source>
<translation>Ventana máxima (píxeles)</translation>
</message>
<message>
<source>The odd side at which a window stops growing, and a curve from the whole scene takes over.</source>
<translation>El lado, impar, con el que una ventana deja de crecer y se pasa a usar una curva de toda la escena.</translation>
</message>
<message>
<source>Fewest pixels in a fit (M)</source>
<translation>Mínimo de píxeles por ajuste (M)</translation>
</message>
<message>
<source>The window grows until it holds this many.</source>
<translation>La ventana crece hasta contener este número.</translation>
</message>
<message>
<source>Bands to classify</source>
<translation>Bandas que clasificar</translation>
</message>
<message>
<source>By default bands 2, 5 and 7 for MODIS band 6, and otherwise the three best correlated.</source>
<translation>Por defecto, las bandas 2, 5 y 7 para la banda 6 de MODIS y, en otro caso, las tres mejor correlacionadas.</translation>
</message>
<message>
<source>Most classes</source>
<translation>Máximo de clases</translation>
</message>
<message>
<source>ISODATA finds the number itself, up to this.</source>
<translation>ISODATA determina el número por sí mismo, hasta este límite.</translation>
</message>
<message>
<source>Split classes wider than</source>
<translation>Dividir las clases más dispersas que</translation>
</message>
<message>
<source>A class's deviation in any band, as a share of the scene's.</source>
<translation>La desviación de una clase en cualquier banda, como proporción de la de la escena.</translation>
</message>
<message>
<source>Merge classes closer than</source>
<translation>Fusionar las clases más próximas que</translation>
</message>
<message>
<source>The distance between their centres, in standard deviations of the scene.</source>
<translation>La distancia entre sus centros, en desviaciones estándar de la escena.</translation>
</message>
<message>
<source>Smallest class</source>
<translation>Tamaño mínimo de clase</translation>
</message>
<message>
<source>Classes with a smaller share of the pixels are dropped.</source>
<translation>Se descartan las clases con una proporción menor de los píxeles.</translation>
</message>
<message>
<source>ISODATA iterations</source>
<translation>Iteraciones de ISODATA</translation>
</message>
<message>
<source>Splitting and merging take turns.</source>
<translation>La división y la fusión se alternan.</translation>
</message>
<message>
<source>Reference detector</source>
<translation>Detector de referencia</translation>
</message>
<message>
<source>Counted from 1 at the raster's first line. By default the one with the most typical histogram.</source>
<translation>Se cuenta desde 1 en la primera línea del ráster. Por defecto, el de histograma más típico.</translation>
</message>
<message>
<source>Band to destripe</source>
<translation>Banda de la que suprimir las franjas</translation>
</message>
<message>
<source>The other bands are copied. By default all are matched.</source>
<translation>Las demás bandas se copian. Por defecto se ajustan todas.</translation>
</message>
<message>
<source>Number of detectors</source>
<translation>Número de detectores</translation>
</message>
<message>
<source>The stripes' period: 20 for MODIS at 500 m, 10 at 1 km.</source>
<translation>El período de las franjas: 20 para MODIS a 500 m, 10 a 1 km.</translation>
</message>
<message>
<source>Curve</source>
<translation>Curva</translation>
</message>
<message>
<source>Wang's give MODIS band 6 from band 7, in top-of-atmosphere reflectance.</source>
<translation>Las de Wang dan la banda 6 de MODIS a partir de la 7, en reflectancia en el techo de la atmósfera.</translation>
</message>
<message>
<source>Fitted to this scene</source>
<translation>Ajustada a esta escena</translation>
</message>
<message>
<source>Wang's cubic for snow</source>
<translation>Cúbica de Wang para nieve</translation>
</message>
<message>
<source>Wang's quadratic for snow</source>
<translation>Cuadrática de Wang para nieve</translation>
</message>
<message>
<source>Reflectance of one stored unit</source>
<translation>Reflectancia de una unidad almacenada</translation>
</message>
<message>
<source>For Wang's curves, such as 0.0001. By default the raster's own scale and offset are used.</source>
<translation>Para las curvas de Wang; por ejemplo, 0.0001. Por defecto se usan la escala y el desplazamiento del propio ráster.</translation>
</message>
<message>
<source>20 for MODIS at 500 m, 10 at 1 km. 1 leaves out the matching, as suits a resampled raster.</source>
<translation>20 para MODIS a 500 m, 10 a 1 km. 1 omite el ajuste de histogramas, como conviene a un ráster remuestreado.</translation>
</message>
<message>
<source>Refinement tolerance</source>
<translation>Tolerancia del refinamiento</translation>
</message>
<message>
<source>A darker and a brighter pixel must lie this near to the curve, as a share of the pixel's value.</source>
<translation>Un píxel más oscuro y otro más claro deben quedar así de cerca de la curva, como proporción del valor del píxel.</translation>
</message>
<message>
<source>Similarity measure</source>
<translation>Medida de similitud</translation>
</message>
<message>
<source>Angle and divergence ignore brightness.</source>
<translation>El ángulo y la divergencia no tienen en cuenta el brillo.</translation>
</message>
<message>
<source>Euclidean distance</source>
<translation>Distancia euclidiana</translation>
</message>
<message>
<source>Spectral angle</source>
<translation>Ángulo espectral</translation>
</message>
<message>
<source>Spectral information divergence</source>
<translation>Divergencia de información espectral</translation>
</message>
<message>
<source>Weighting</source>
<translation>Ponderación</translation>
</message>
<message>
<source>How the similar pixels are combined.</source>
<translation>Cómo se combinan los píxeles similares.</translation>
</message>
<message>
<source>Mean of the nearest pixels</source>
<translation>Media de los píxeles más próximos</translation>
</message>
<message>
<source>Gaussian weights within a tolerance</source>
<translation>Pesos gaussianos dentro de una tolerancia</translation>
</message>
<message>
<source>Nearest pixels (N)</source>
<translation>Píxeles más próximos (N)</translation>
</message>
<message>
<source>More pixels give less noise and less contrast.</source>
<translation>Más píxeles dan menos ruido y menos contraste.</translation>
</message>
<message>
<source>Block size (L)</source>
<translation>Tamaño del bloque (L)</translation>
</message>
<message>
<source>Similar pixels are sought within blocks this many pixels wide.</source>
<translation>Los píxeles similares se buscan en bloques de este ancho en píxeles.</translation>
</message>
<message>
<source>Tolerance (ε)</source>
<translation>Tolerancia (ε)</translation>
</message>
<message>
<source>Gaussian weights: the largest distance that counts. By default from the data.</source>
<translation>Pesos gaussianos: la mayor distancia que se tiene en cuenta. Por defecto se obtiene de los datos.</translation>
</message>
<message>
<source>Decay (h)</source>
<translation>Decaimiento (h)</translation>
</message>
<message>
<source>Gaussian weights: how fast they fall with distance. By default from the data.</source>
<translation>Pesos gaussianos: la rapidez con que disminuyen con la distancia. Por defecto se obtiene de los datos.</translation>
</message>
<message>
<source>By default bands 1, 3, 4, 5 and 7 for MODIS band 6, and otherwise up to ten best correlated.</source>
<translation>Por defecto, las bandas 1, 3, 4, 5 y 7 para la banda 6 de MODIS y, en otro caso, hasta diez de las mejor correlacionadas.</translation>
</message>
<message>
<source>Patch size (pixels)</source>
<translation>Tamaño del parche (píxeles)</translation>
</message>
<message>
<source>The odd side of the patch that predicts a pixel.</source>
<translation>El lado, impar, del parche que predice un píxel.</translation>
</message>
<message>
<source>Block size (pixels)</source>
<translation>Tamaño del bloque (píxeles)</translation>
</message>
<message>
<source>Each block has its own fit. One to four steps wide.</source>
<translation>Cada bloque tiene su propio ajuste. De uno a cuatro pasos de ancho.</translation>
</message>
<message>
<source>Step between blocks (pixels)</source>
<translation>Paso entre bloques (píxeles)</translation>
</message>
<message>
<source>Where blocks overlap, their predictions are averaged.</source>
<translation>Donde los bloques se superponen, se promedian sus predicciones.</translation>
</message>
<message>
<source>Outlier limit (σ)</source>
<translation>Límite de valores atípicos (σ)</translation>
</message>
<message>
<source>Each block is refitted once without the pixels whose residual is larger.</source>
<translation>Cada bloque se reajusta una vez sin los píxeles cuyo residuo es mayor.</translation>
</message>
<message>
<source>The odd side at which it stops growing. A larger one reaches into wider holes, and is slower.</source>
<translation>El lado, impar, con el que deja de crecer. Una ventana mayor se adentra en huecos más anchos y es más lenta.</translation>
</message>
<message>
<source>Use existing values only</source>
<translation>Usar solo valores existentes</translation>
</message>
<message>
<source>Takes the neighbour nearest in value to the mean, so that no new value is invented.</source>
<translation>Toma el vecino de valor más próximo a la media, de modo que no se inventa ningún valor nuevo.</translation>
</message>
<message>
<source>Fewest common pixels</source>
<translation>Mínimo de píxeles comunes</translation>
</message>
<message>
<source>The window grows until so many pixels are valid in both images.</source>
<translation>La ventana crece hasta que este número de píxeles sea válido en ambas imágenes.</translation>
</message>
<message>
<source>Largest gain</source>
<translation>Ganancia máxima</translation>
</message>
<message>
<source>A gain beyond this or its inverse gives way to the ratio of standard deviations, and that to 1.</source>
<translation>Una ganancia más allá de este valor o de su inverso se sustituye por la razón de las desviaciones estándar, y esta, a su vez, por 1.</translation>
</message>
<message>
<source>Kinds of land cover</source>
<translation>Tipos de cobertura del suelo</translation>
</message>
<message>
<source>About how many there are. With more, pixels must be more alike to count as similar.</source>
<translation>Cuántos hay, aproximadamente. Cuantos más, más deben parecerse los píxeles para considerarse similares.</translation>
</message>
<message>
<source>Similar pixels to find</source>
<translation>Píxeles similares que buscar</translation>
</message>
<message>
<source>Filter radius (C)</source>
<translation>Radio del filtro (C)</translation>
</message>
<message>
<source>A share of the highest frequency. 0.2 keeps more of the other date's texture, 0.8 more change.</source>
<translation>Una proporción de la frecuencia más alta. 0.2 conserva más textura de la otra fecha; 0.8, más cambios.</translation>
</message>
<message>
<source>Fewest blocks without gaps</source>
<translation>Mínimo de bloques sin huecos</translation>
</message>
<message>
<source>With fewer whole coarse pixels than this, each position is fitted on its own valid pixels.</source>
<translation>Si hay menos píxeles de baja resolución completos, cada posición se ajusta con sus propios píxeles válidos.</translation>
</message>
<message>
<source>How many k-means finds, if you give no class map.</source>
<translation>Cuántas busca k-medias si no indica un mapa de clases.</translation>
</message>
<message>
<source>Relabel isolated pixels first</source>
<translation>Reclasificar antes los píxeles aislados</translation>
</message>
<message>
<source>On is the paper's method C, and off its method C1, which it found better.</source>
<translation>Activado es el método C del artículo; desactivado, su método C1, que resultó mejor.</translation>
</message>
<message>
<source>Width of the mixture (pixels)</source>
<translation>Ancho de la mezcla (píxeles)</translation>
</message>
<message>
<source>Values are mixed from the class's nearest pixels and from those up to this much farther.</source>
<translation>Se mezclan los valores de los píxeles más cercanos de la clase y de los que están hasta esta distancia más allá.</translation>
</message>
<message>
<source>Masks of the dates</source>
<translation>Máscaras de las fechas</translation>
</message>
<message>
<source>Matched to the images by date. By default, the files beside them with mask, Fmask, SCL or QA_PIXEL in their names.</source>
<translation>Se asocian a las imágenes por fecha. Por defecto, los archivos junto a ellas con mask, Fmask, SCL o QA_PIXEL en el nombre.</translation>
</message>
<message>
<source>Overrides the dates that are found in names and metadata: one for each image in the order given, such as 2017-08-29,2017-09-08. Or a text file of them, where a line may start with the image's name.</source>
<translation>Sustituye a las fechas halladas en nombres y metadatos: una por imagen en el orden dado, como 2017-08-29,2017-09-08. O un archivo de texto con ellas, donde una línea puede empezar por el nombre de la imagen.</translation>
</message>
<message>
<source>The plain methods follow each pixel alone through time, and miss what a date's own valid pixels show.</source>
<translation>Los métodos simples siguen cada píxel por separado en el tiempo, y no ven lo que muestran los píxeles válidos de la propia fecha.</translation>
</message>
<message>
<source>Linear interpolation</source>
<translation>Interpolación lineal</translation>
</message>
<message>
<source>Whittaker smoothing</source>
<translation>Suavizado de Whittaker</translation>
</message>
<message>
<source>STARFM (needs a coarse series)</source>
<translation>STARFM (necesita una serie de baja resolución)</translation>
</message>
<message>
<source>Whittaker smoothing, upper envelope</source>
<translation>Suavizado de Whittaker, envolvente superior</translation>
</message>
<message>
<source>Savitzky-Golay, upper envelope (Chen 2004)</source>
<translation>Savitzky-Golay, envolvente superior (Chen 2004)</translation>
</message>
<message>
<source>Whittaker's smoothing (lambda)</source>
<translation>Suavizado de Whittaker (lambda)</translation>
</message>
<message>
<source>Larger is smoother. Time is counted in the series' median step. Valid cells change only with SMOOTH.</source>
<translation>Cuanto mayor, más suave. El tiempo se cuenta en el paso mediano de la serie. Las celdas válidas solo cambian con SMOOTH.</translation>
</message>
<message>
<source>Regular step (days)</source>
<translation>Paso regular (días)</translation>
</message>
<message>
<source>Also writes an image every so many days from the first date, in the folder 'regular'.</source>
<translation>Escribe además una imagen cada tantos días desde la primera fecha, en la carpeta 'regular'.</translation>
</message>
<message>
<source>First day of the regular step</source>
<translation>Primer día del paso regular</translation>
</message>
<message>
<source>Such as 2020-01-01. By default the day of the first image.</source>
<translation>Por ejemplo, 2020-01-01. Por defecto, el día de la primera imagen.</translation>
</message>
<message>
<source>Further dates to write</source>
<translation>Otras fechas que escribir</translation>
</message>
<message>
<source>Such as 2017-08-29,2017-09-08, or a text file of them. They are written in the folder 'regular'.</source>
<translation>Por ejemplo 2017-08-29,2017-09-08, o un archivo de texto con ellas. Se escriben en la carpeta 'regular'.</translation>
</message>
<message>
<source>Smooth the observed values too</source>
<translation>Suavizar también los valores observados</translation>
</message>
<message>
<source>Replaces them by the method's curve; with the recommended one, by Whittaker's curve through the filled dates. The report says by how much they changed.</source>
<translation>Los sustituye por la curva del método; con el recomendado, por la curva de Whittaker a través de las fechas rellenadas. El informe dice cuánto cambiaron.</translation>
</message>
<message>
<source>Points or polygons for curves</source>
<translation>Puntos o polígonos para las curvas</translation>
</message>
<message>
<source>Writes each one's mean through time, with its uncertainty, to curves.csv. The report draws some.</source>
<translation>Escribe en curves.csv la media de cada uno a lo largo del tiempo, con su incertidumbre. El informe dibuja algunas.</translation>
</message>
<message>
<source>Sentinel-2 offset</source>
<translation>Desplazamiento de Sentinel-2</translation>
</message>
<message>
<source>Added to the stored values of Sentinel-2 files that declare no offset: -1000 or 0. By default it is worked out for each date, and a guess is said.</source>
<translation>Se suma a los valores guardados de los archivos de Sentinel-2 que no declaran desplazamiento: -1000 o 0. Por defecto se deduce para cada fecha, y se avisa de lo supuesto.</translation>
</message>
<message>
<source>Replace other files</source>
<translation>Reemplazar otros archivos</translation>
</message>
<message>
<source>Allows results to replace files of the same name that RasterMend did not make. Inputs never are.</source>
<translation>Permite que los resultados reemplacen archivos del mismo nombre que RasterMend no creó. Las entradas nunca se reemplazan.</translation>
</message>
<message>
<source>Dask scheduler</source>
<translation>Planificador de Dask</translation>
</message>
<message>
<source>Spreads the blocks over the cluster at this address, or 'local'. Its workers must see the same files.</source>
<translation>Reparte los bloques en el clúster de esta dirección, o 'local'. Sus nodos deben ver los mismos archivos.</translation>
</message>
<message>
<source>Coarse images of many dates</source>
<translation>Imágenes de baja resolución de muchas fechas</translation>
</message>
<message>
<source>Such as daily MODIS, in any layout, grid, bands and units. They show what happened on overcast dates. Include those of the fine dates, from which the coarse sensor is learnt.</source>
<translation>Por ejemplo MODIS diario, con cualquier organización, malla, bandas y unidades. Muestran lo que ocurrió en las fechas cubiertas. Incluya las de las fechas de alta resolución, de las que se aprende el sensor de baja resolución.</translation>
</message>
<message>
<source>Dates of the coarse images</source>
<translation>Fechas de las imágenes de baja resolución</translation>
</message>
<message>
<source>Overrides the dates that are found in the coarse images, as DATES does for the fine ones.</source>
<translation>Sustituye las fechas halladas en las imágenes de baja resolución, como hace DATES con las de alta resolución.</translation>
</message>
<message>
<source>STARFM's window (pixels)</source>
<translation>Ventana de STARFM (píxeles)</translation>
</message>
<message>
<source>The odd side of the square in which like pixels are sought.</source>
<translation>El lado impar del cuadrado en el que se buscan píxeles parecidos.</translation>
</message>
<message>
<source>STARFM's number of classes</source>
<translation>Número de clases de STARFM</translation>
</message>
<message>
<source>With more, pixels must be more alike.</source>
<translation>Con más, los píxeles deben parecerse más.</translation>
</message>
<message>
<source>STARFM's uncertainty</source>
<translation>Incertidumbre de STARFM</translation>
</message>
<message>
<source>Of a value of either sensor, in physical units. By default, 4% of each band's standard deviation.</source>
<translation>De un valor de cualquiera de los dos sensores, en unidades físicas. Por defecto, el 4% de la desviación típica de cada banda.</translation>
</message>
<message>
<source>Writes this index in place of the bands. Clouds are still looked for in all of them.</source>
<translation>Escribe este índice en lugar de las bandas. Las nubes se siguen buscando en todas ellas.</translation>
</message>
<message>
<source>None: all bands</source>
<translation>Ninguno: todas las bandas</translation>
</message>
<message>
<source>NDVI (vegetation)</source>
<translation>NDVI (vegetación)</translation>
</message>
<message>
<source>EVI (vegetation)</source>
<translation>EVI (vegetación)</translation>
</message>
<message>
<source>NDWI (water: green and near infrared)</source>
<translation>NDWI (agua: verde e infrarrojo cercano)</translation>
</message>
<message>
<source>NDSI (snow)</source>
<translation>NDSI (nieve)</translation>
</message>
<message>
<source>NBR (burns)</source>
<translation>NBR (áreas quemadas)</translation>
</message>
<message>
<source>Another normalised difference</source>
<translation>Otra diferencia normalizada</translation>
</message>
<message>
<source>Bands of another normalised difference</source>
<translation>Bandas de otra diferencia normalizada</translation>
</message>
<message>
<source>Two roles or band numbers, such as nir,swir1: the first less the second, over their sum.</source>
<translation>Dos funciones o números de banda, como nir,swir1: la primera menos la segunda, entre su suma.</translation>
</message>
<message>
<source>Images of other dates</source>
<translation>Imágenes de otras fechas</translation>
</message>
<message>
<source>Images of the same area on other dates, best first. They are aligned as needed, and may have gaps of their own.</source>
<translation>Imágenes de la misma zona en otras fechas, de mejor a peor. Se alinean si hace falta y pueden tener sus propios huecos.</translation>
</message>
<message>
<source>Coarse image of the same date</source>
<translation>Imagen de baja resolución de la misma fecha</translation>
</message>
<message>
<source>An image with larger pixels, such as MODIS for Landsat. It is aligned as needed.</source>
<translation>Una imagen con píxeles más grandes, como MODIS para Landsat. Se alinea si hace falta.</translation>
</message>
<message>
<source>Masks of the other dates</source>
<translation>Máscaras de las otras fechas</translation>
</message>
<message>
<source>One for each image of another date, in their order. They are read as the input's mask is.</source>
<translation>Una por cada imagen de otra fecha, en su orden. Se leen igual que la máscara de la entrada.</translation>
</message>
<message>
<source>Set this if the coarse image was already resampled to a finer grid. By default it follows from the pixel sizes.</source>
<translation>Indíquelo si la imagen de baja resolución ya se remuestreó a una cuadrícula más fina. Por defecto se deduce de los tamaños de píxel.</translation>
</message>
<message>
<source>Restores and writes this part alone, such as the map's view, for a quick preview. It still learns from the ground around it. As numbers: xmin,xmax,ymin,ymax.</source>
<translation>Restaura y escribe solo esta parte, como la vista del mapa, para una vista previa rápida. Sigue aprendiendo del terreno que la rodea. En números: xmin,xmax,ymin,ymax.</translation>
</message>
<message>
<source>Only this part</source>
<translation>Solo esta parte</translation>
</message>
<message>
<source>For an elevation model: the fill holds no water and dams no valley that runs into a void. Measured heights stay as they are.</source>
<translation>Para un modelo de elevación: el relleno no retiene agua ni represa ningún valle que entre en un hueco. Las alturas medidas no cambian.</translation>
</message>
<message>
<source>Keep valleys open, in terrain</source>
<translation>Mantener abiertos los valles, en el terreno</translation>
</message>
<message>
<source>Makes the fill as sharp as the ground nearby: with the detail of other dates where they show it, with random detail where not, and in terrain with valleys that drain. It raises the error.</source>
<translation>Hace el relleno tan nítido como el suelo cercano: con el detalle de otras fechas donde lo muestran, con detalle aleatorio donde no, y en el terreno con valles que drenan. Aumenta el error.</translation>
</message>
<message>
<source>Add texture, for pictures</source>
<translation>Añadir textura, para imágenes</translation>
</message>
<message>
<source>Effort</source>
<translation>Esfuerzo</translation>
</message>
<message>
<source>The quick fit takes half the time, and gives up a little accuracy. By default it is for large scenes.</source>
<translation>El ajuste rápido tarda la mitad, y pierde algo de exactitud. Por defecto se usa en escenas grandes.</translation>
</message>
<message>
<source>By the scene's size</source>
<translation>Según el tamaño de la escena</translation>
</message>
<message>
<source>Full</source>
<translation>Completo</translation>
</message>
<message>
<source>Quick</source>
<translation>Rápido</translation>
</message>
<message>
<source>Find and replace clouds</source>
<translation>Buscar y reemplazar nubes</translation>
</message>
<message>
<source>Looks for clouds and their shadows, in the other dates too, and replaces them. Where it is off, what looks like cloud is only kept out of the fill.</source>
<translation>Busca nubes y sus sombras, también en las otras fechas, y las reemplaza. Si está desactivado, lo que parece nube solo se excluye del relleno.</translation>
</message>
<message>
<source>Where a quality band missed them</source>
<translation>Donde una banda de calidad las pasó por alto</translation>
</message>
<message>
<source>Always</source>
<translation>Siempre</translation>
</message>
<message>
<source>Never</source>
<translation>Nunca</translation>
</message>
<message>
<source>Cloud detector</source>
<translation>Detector de nubes</translation>
</message>
<message>
<source>The network of ukis-csmask joins in where that package is installed and the bands allow.</source>
<translation>La red de ukis-csmask se suma donde ese paquete está instalado y las bandas lo permiten.</translation>
</message>
<message>
<source>With the network</source>
<translation>Con la red</translation>
</message>
<message>
<source>Built-in only</source>
<translation>Solo el integrado</translation>
</message>
<message>
<source>Which band is which</source>
<translation>Qué banda es cuál</translation>
</message>
<message>
<source>Such as blue,green,red,nir. By default bands are told by their names, wavelengths or colours.</source>
<translation>Por ejemplo blue,green,red,nir. Por defecto las bandas se reconocen por su nombre, longitud de onda o color.</translation>
</message>
<message>
<source>Band to restore</source>
<translation>Banda que restaurar</translation>
</message>
<message>
<source>The band with dead detectors, such as band 6 of Aqua MODIS. By default the one with the most gaps.</source>
<translation>La banda con detectores muertos, como la banda 6 de Aqua MODIS. Por defecto, la que tiene más huecos.</translation>
</message>
<message>
<source>Bands to learn from</source>
<translation>Bandas de las que aprender</translation>
</message>
<message>
<source>By default all other bands, or the 32 best correlated.</source>
<translation>Por defecto, todas las demás bandas, o las 32 mejor correlacionadas.</translation>
</message>
<message>
<source>Bands to restore</source>
<translation>Bandas que restaurar</translation>
</message>
<message>
<source>By default all. The other bands inform them and stay as they are.</source>
<translation>Por defecto, todas. Las demás bandas aportan información y quedan como están.</translation>
</message>
<message>
<source>Remove noise</source>
<translation>Eliminar el ruido</translation>
</message>
<message>
<source>Switch it off to repair dead cells only and keep every valid cell as it is.</source>
<translation>Desactívelo para reparar solo las celdas muertas y dejar intactas todas las válidas.</translation>
</message>
<message>
<source>Find dead, stuck and hot columns</source>
<translation>Buscar columnas muertas, atascadas y calientes</translation>
</message>
<message>
<source>Also repairs defective columns that no mask declares, and lists them in the report. The cube must be in the sensor's geometry, not map-projected.</source>
<translation>Repara también las columnas defectuosas que ninguna máscara declara y las enumera en el informe. El cubo debe estar en la geometría del sensor, sin proyectar.</translation>
</message>
<message>
<source>A power ratio for all bands: 100 is 20 dB. By default each band's noise is estimated.</source>
<translation>Una razón de potencias para todas las bandas: 100 equivale a 20 dB. Por defecto se estima el ruido de cada banda.</translation>
</message>
<message>
<source>A further value that means missing, such as 0 in a Landsat file that declares no nodata.</source>
<translation>Otro valor que indica falta de datos, como 0 en un archivo Landsat que no declara un valor sin datos.</translation>
</message>
<message>
<source>Mask of cells to replace</source>
<translation>Máscara de las celdas que reemplazar</translation>
</message>
<message>
<source>A raster such as a cloud mask, with one band or one for each band of the input.</source>
<translation>Un ráster, como una máscara de nubes, con una banda o una por cada banda de la entrada.</translation>
</message>
<message>
<source>Kind of mask</source>
<translation>Tipo de máscara</translation>
</message>
<message>
<source>Reads a quality band as it was delivered: clouds, their shadows and cirrus are replaced, and the mask grows over the haze and shadow that lie beside it.</source>
<translation>Lee una banda de calidad tal como se entrega: se reemplazan las nubes, sus sombras y los cirros, y la máscara crece sobre la bruma y la sombra contiguas.</translation>
</message>
<message>
<source>Mask values to replace</source>
<translation>Valores de la máscara que reemplazar</translation>
</message>
<message>
<source>Such as 2,4 for shadow and cloud in Fmask, or 0 for a USGS gap mask. By default, all but 0.</source>
<translation>Por ejemplo, 2,4 para sombra y nube en Fmask, o 0 para una máscara de huecos del USGS. Por defecto, todos salvo 0.</translation>
</message>
<message>
<source>Mask bits to replace</source>
<translation>Bits de la máscara a reemplazar</translation>
</message>
<message>
<source>For any other quality band: a cell is replaced if one of these bits, counted from 0, is set.</source>
<translation>Para cualquier otra banda de calidad: una celda se reemplaza si tiene activo uno de estos bits, contados desde 0.</translation>
</message>
<message>
<source>Mask threshold</source>
<translation>Umbral de la máscara</translation>
</message>
<message>
<source>For a mask that is a probability: cells from this value on are replaced. For a score, those below it. By default the kind of mask chooses.</source>
<translation>Para una máscara que es una probabilidad: se reemplazan las celdas desde este valor. Para una puntuación, las que quedan por debajo. Por defecto lo elige el tipo de máscara.</translation>
</message>
<message>
<source>Polygons to replace</source>
<translation>Polígonos que reemplazar</translation>
</message>
<message>
<source>Pixels whose centres lie in these polygons are replaced in all bands.</source>
<translation>Los píxeles cuyo centro cae en estos polígonos se reemplazan en todas las bandas.</translation>
</message>
<message>
<source>Grow the mask by (pixels)</source>
<translation>Ampliar la máscara en (píxeles)</translation>
</message>
<message>
<source>Widens the masks and the polygons, or with none the nodata holes, to take in the thin edges of clouds. By default a quality band chooses for itself, and nothing else grows.</source>
<translation>Ensancha las máscaras y los polígonos o, si no hay, los huecos sin datos, para abarcar los bordes tenues de las nubes. Por defecto, una banda de calidad lo elige sola y nada más crece.</translation>
</message>
<message>
<source>Grow nodata holes too</source>
<translation>Ampliar también los huecos sin datos</translation>
</message>
<message>
<source>The nodata holes grow as much as the mask does.</source>
<translation>Los huecos sin datos crecen tanto como la máscara.</translation>
</message>
<message>
<source>Tolerance of nodata</source>
<translation>Tolerancia del valor sin datos</translation>
</message>
<message>
<source>Values this near to nodata are missing too. By default 0, but in a JPEG-compressed file the ragged fringe of each hole is found.</source>
<translation>Los valores así de cercanos al valor sin datos también faltan. Por defecto 0, pero en un archivo comprimido con JPEG se busca el borde irregular de cada hueco.</translation>
</message>
<message>
<source>Nodata only where every band has it</source>
<translation>Sin datos solo donde todas las bandas tienen el valor</translation>
</message>
<message>
<source>For a colour image whose gaps are white or black, so that saturated colours stay valid.</source>
<translation>Para una imagen en color con huecos blancos o negros, de modo que los colores saturados sigan siendo válidos.</translation>
</message>
<message>
<source>Area to fill</source>
<translation>Área que rellenar</translation>
</message>
<message>
<source>By default a scene keeps its collar and a clipped scene its outline. Choose every pixel if clouds at the edge are left.</source>
<translation>Por defecto, una escena conserva su marco y una escena recortada su contorno. Elija todos los píxeles si quedan nubes en el borde.</translation>
</message>
<message>
<source>Gaps inside the image</source>
<translation>Huecos dentro de la imagen</translation>
</message>
<message>
<source>Every missing pixel</source>
<translation>Todos los píxeles sin datos</translation>
</message>
<message>
<source>Mask of cells to leave out</source>
<translation>Máscara de celdas a excluir</translation>
</message>
<message>
<source>Cells that are not 0 here, such as the sea, are neither filled nor used.</source>
<translation>Las celdas que aquí no son 0, como el mar, no se rellenan ni se usan.</translation>
</message>
<message>
<source>Polygons to leave out</source>
<translation>Polígonos a excluir</translation>
</message>
<message>
<source>Pixels whose centres lie in these polygons are neither filled nor used.</source>
<translation>Los píxeles cuyo centro cae en estos polígonos no se rellenan ni se usan.</translation>
</message>
<message>
<source>Widest hole to fill (pixels)</source>
<translation>Hueco más ancho a rellenar (píxeles)</translation>
</message>
<message>
<source>A hole that is wider anywhere is left whole. By default there is no limit.</source>
<translation>Un hueco más ancho en algún punto se deja entero. Por defecto no hay límite.</translation>
</message>
<message>
<source>Lowest and highest value</source>
<translation>Valor mínimo y máximo</translation>
</message>
<message>
<source>Limits for restored values as stored, such as 0,100 or 0,inf. By default, those that the data shows.</source>
<translation>Límites de los valores restaurados tal como se almacenan, como 0,100 o 0,inf. Por defecto, los que muestran los datos.</translation>
</message>
<message>
<source>Kind of values</source>
<translation>Tipo de valores</translation>
</message>
<message>
<source>Class codes are never averaged. Angles are filled the short way round. Values over many orders of magnitude are filled as logarithms.</source>
<translation>Los códigos de clase nunca se promedian. Los ángulos se rellenan por el camino más corto. Los valores que abarcan muchos órdenes de magnitud se rellenan como logaritmos.</translation>
</message>
<message>
<source>From the data</source>
<translation>Según los datos</translation>
</message>
<message>
<source>Continuous</source>
<translation>Continuos</translation>
</message>
<message>
<source>Class codes</source>
<translation>Códigos de clase</translation>
</message>
<message>
<source>Angles or wrapped phase</source>
<translation>Ángulos o fase enrollada</translation>
</message>
<message>
<source>Logarithmic, such as radar power</source>
<translation>Logarítmicos, como la potencia de radar</translation>
</message>
<message>
<source>Heights of terrain</source>
<translation>Alturas del terreno</translation>
</message>
<message>
<source>Isolated spikes and pits</source>
<translation>Picos y pozos aislados</translation>
</message>
<message>
<source>Single cells that stand far out from all their neighbours. By default nothing is learnt from them, and they come out unchanged.</source>
<translation>Celdas sueltas que sobresalen mucho de todas sus vecinas. Por defecto no se aprende nada de ellas y salen sin cambios.</translation>
</message>
<message>
<source>Keep them, unused</source>
<translation>Conservarlos, sin usarlos</translation>
</message>
<message>
<source>Replace them</source>
<translation>Reemplazarlos</translation>
</message>
<message>
<source>They are ground</source>
<translation>Son terreno</translation>
</message>
<message>
<source>Random seed</source>
<translation>Semilla aleatoria</translation>
</message>
<message>
<source>The same input and seed give the same output.</source>
<translation>La misma entrada y la misma semilla dan la misma salida.</translation>
</message>
<message>
<source>Creation options</source>
<translation>Opciones de creación</translation>
</message>
<message>
<source>GDAL's options, such as COMPRESS=LZW|TILED=YES. By default a GeoTIFF is tiled, compressed and a BigTIFF when needed.</source>
<translation>Opciones de GDAL, como COMPRESS=LZW|TILED=YES. Por defecto un GeoTIFF se escribe en teselas, comprimido y como BigTIFF si hace falta.</translation>
</message>
<message>
<source>Cloud-optimised GeoTIFF</source>
<translation>GeoTIFF optimizado para la nube</translation>
</message>
<message>
<source>Writes GeoTIFFs in the layout for the web, with overviews.</source>
<translation>Escribe los GeoTIFF con la disposición para la web, con vistas generales.</translation>
</message>
<message>
<source>Threads</source>
<translation>Hilos</translation>
</message>
<message>
<source>0 uses every core. The result is the same.</source>
<translation>0 usa todos los núcleos. El resultado es el mismo.</translation>
</message>
<message>
<source>Memory budget (MB)</source>
<translation>Límite de memoria (MB)</translation>
</message>
<message>
<source>Limits the tiles worked on at once. The result is the same.</source>
<translation>Limita las teselas que se procesan a la vez. El resultado es el mismo.</translation>
</message>
<message>
<source>For overall accuracy and kappa, both images are classified by this many k-means centres of the truth.</source>
<translation>Para la exactitud global y kappa, ambas imágenes se clasifican con este número de centros de k-medias de la imagen verdadera.</translation>
</message>
<message>
<source>Number of classes</source>
<translation>Número de clases</translation>
</message>
<message>
<source>True raster</source>
<translation>Ráster verdadero</translation>
</message>
<message>
<source>The scene before it was damaged, with the same bands.</source>
<translation>La escena antes del daño, con las mismas bandas.</translation>
</message>
<message>
<source>The raster that was restored. Its gaps are the restored cells.</source>
<translation>El ráster que se restauró. Sus huecos son las celdas restauradas.</translation>
</message>
<message>
<source>Mask of the restored cells</source>
<translation>Máscara de las celdas restauradas</translation>
</message>
<message>
<source>One band, or one for each band of the input. It adds to the gaps of the damaged raster.</source>
<translation>Una banda, o una por cada banda de la entrada. Se suma a los huecos del ráster dañado.</translation>
</message>
<message>
<source>Two bands of a normalised difference</source>
<translation>Dos bandas de una diferencia normalizada</translation>
</message>
<message>
<source>Also measures this index. For NDSI, choose bands 4 and 6 of MODIS, or 2 and 5 of Landsat 7.</source>
<translation>Mide también este índice. Para el NDSI, elija las bandas 4 y 6 de MODIS, o 2 y 5 de Landsat 7.</translation>
</message>
<message>
<source>Mask values that were restored</source>
<translation>Valores de la máscara que se restauraron</translation>
</message>
<message>
<source>By default, all but 0.</source>
<translation>Por defecto, todos salvo 0.</translation>
</message>
<message>
<source>A further value that means missing, in all three rasters.</source>
<translation>Otro valor que indica falta de datos, en los tres rásteres.</translation>
</message>
<message>
<source>Window of SSIM and Q (pixels)</source>
<translation>Ventana de SSIM y Q (píxeles)</translation>
</message>
<message>
<source>The side of the sliding window; odd.</source>
<translation>El lado de la ventana móvil; impar.</translation>
</message>
<message>
<source>Clockwise from the columns: 0 is columns and 90 is rows. By default it is found. If it is given, lines that look like ground are removed too, so a straight road or crop rows at this angle can go.</source>
<translation>En sentido horario desde las columnas: 0 son columnas y 90 son filas. Por defecto se detecta. Si se indica, también se eliminan las líneas que parecen terreno, de modo que puede perderse una carretera recta o hileras de cultivo con este ángulo.</translation>
</message>
<message>
<source>Bands to destripe</source>
<translation>Bandas de las que eliminar franjas</translation>
</message>
<message>
<source>By default all that are striped. The others still inform them.</source>
<translation>Por defecto, todas las que tengan franjas. Las demás siguen aportando información.</translation>
</message>
<message>
<source>Below 1, only this share of the stripes is removed. Above 1, wider stripes go too, and some ground with them.</source>
<translation>Por debajo de 1, solo se elimina esta parte de las franjas. Por encima de 1, se van también franjas más anchas, y algo de terreno con ellas.</translation>
</message>
<message>
<source>RasterMend needs scipy, which is missing or broken. {advice} Then restart.</source>
<translation>RasterMend necesita scipy, que falta o está dañado. {advice} Después, reinicie.</translation>
</message>
<message>
<source>{name} holds classes, by its palette, its class names or DATA_KIND, and this would average its class codes. Only fillgaps and neighbourfill take class rasters.</source>
<translation>{name} contiene clases, según su paleta, sus nombres de clase o DATA_KIND, y esto promediaría sus códigos. Solo fillgaps y neighbourfill admiten rásteres de clases.</translation>
</message>
<message>
<source>Running with numba.</source>
<translation>Ejecutando con numba.</translation>
</message>
<message>
<source>Running with numpy alone. numba, installed and switched on, is faster. {advice}</source>
<translation>Ejecutando solo con numpy. numba, instalado y activado, es más rápido. {advice}</translation>
</message>
<message>
<source>Wide missing areas at the raster's edge count as outside. Set FILL_AREA to fill them too.</source>
<translation>Las áreas amplias sin datos en el borde del ráster se consideran exteriores. Cambie FILL_AREA para rellenarlas también.</translation>
</message>
<message>
<source>Wide missing areas at the raster's edge look like cloud, and are filled. To leave them, give EXCLUDE.</source>
<translation>Las zonas faltantes anchas del borde del ráster parecen nubes y se rellenan. Para dejarlas, indique EXCLUDE.</translation>
</message>
<message>
<source>{pixels:,} missing pixels at the raster's edge were left as outside the image, but may be cloud. To fill them, set FILL_AREA to every missing pixel.</source>
<translation>{pixels:,} píxeles faltantes del borde del ráster se dejaron como exteriores a la imagen, pero pueden ser nubes. Para rellenarlos, ponga FILL_AREA en todos los píxeles faltantes.</translation>
</message>
<message>
<source>FILL_AREA set to every missing pixel if that is cloud, or else EXCLUDE</source>
<translation>FILL_AREA en todos los píxeles faltantes si eso es nube, o si no, EXCLUDE</translation>
</message>
<message>
<source>{name} holds {value}, which looks like nodata, so it was left out.</source>
<translation>{name} contiene {value}, que parece sin datos, así que se omitió.</translation>
</message>
<message>
<source>{count} column(s) of single bands hold only 0, but count as valid. Switch on FIND_DEAD_COLUMNS.</source>
<translation>{count} columna(s) de bandas sueltas solo contienen 0, pero cuentan como válidas. Active FIND_DEAD_COLUMNS.</translation>
</message>
<message>
<source>Band(s) {bands} have no valid cell and are copied as they are.</source>
<translation>Bandas sin ninguna celda válida, que se copian tal cual: {bands}.</translation>
</message>
<message>
<source>The raster has a border that is not declared as nodata, with another value in each band. Its pixels count as missing. If they are data, set DATA_KIND to continuous.</source>
<translation>El ráster tiene un borde no declarado como sin datos, con un valor distinto en cada banda. Sus píxeles cuentan como faltantes. Si son datos, ponga DATA_KIND en continuo.</translation>
</message>
<message>
<source>{share:.0%} of the pixels are 0 in every band but count as valid. If they are gaps, set NODATA to 0.</source>
<translation>El {share:.0%} de los píxeles vale 0 en todas las bandas, pero se considera válido. Si son huecos, ponga NODATA en 0.</translation>
</message>
<message>
<source>The mask covers {share:.0%} of the data and may be inverted. If 0 marks the gaps, as in a USGS gap mask, set MASK_VALUES to 0.</source>
<translation>La máscara cubre el {share:.0%} de los datos y podría estar invertida. Si el 0 marca los huecos, como en una máscara de huecos del USGS, ponga MASK_VALUES en 0.</translation>
</message>
<message>
<source>The mask selects no cell. Check MASK and MASK_VALUES, or MASK_POLYGONS.</source>
<translation>La máscara no selecciona ninguna celda. Compruebe MASK y MASK_VALUES, o MASK_POLYGONS.</translation>
</message>
<message>
<source>No gaps were found, so the output is a copy. Give NODATA or a MASK to say what is missing.</source>
<translation>No se encontraron huecos, así que la salida es una copia. Indique NODATA o MASK para señalar lo que falta.</translation>
</message>
<message>
<source>Band(s) {bands} often hold 0. If that is missing, set NODATA to 0.</source>
<translation>La(s) banda(s) {bands} contienen 0 a menudo. Si son datos que faltan, ponga NODATA a 0.</translation>
</message>
<message>
<source>The method had nothing to go on for {share:.0%} of the filled cells, and a fallback filled them. The FILLED layer shows where.</source>
<translation>El método no tenía en qué basarse para el {share:.0%} de las celdas rellenadas, y las rellenó un método de respaldo. La capa FILLED muestra dónde.</translation>
</message>
<message>
<source>{count:,} cells could not be filled, because their band has no valid data.</source>
<translation>No se pudieron rellenar {count:,} celdas porque su banda no tiene datos válidos.</translation>
</message>
<message>
<source>At least {count} band(s) are striped. Stripes pass for signal here, and partly stay. Run removestripes first.</source>
<translation>Al menos {count} banda(s) tienen franjas. Aquí las franjas pasan por señal, y en parte se quedan. Ejecute antes removestripes.</translation>
</message>
<message>
<source>The fit is the quick one, which gives up a little accuracy for half the time. EFFORT overrides this.</source>
<translation>El ajuste es el rápido, que pierde algo de exactitud a cambio de la mitad del tiempo. EFFORT lo cambia.</translation>
</message>
<message>
<source>Looking for clouds.</source>
<translation>Buscando nubes.</translation>
</message>
<message>
<source>{share:.1%} of the image looks like cloud or its shadow.</source>
<translation>El {share:.1%} de la imagen parece nube o su sombra.</translation>
</message>
<message>
<source>Clear</source>
<translation>Despejado</translation>
</message>
<message>
<source>Cloud</source>
<translation>Nube</translation>
</message>
<message>
<source>Thin cloud</source>
<translation>Nube fina</translation>
</message>
<message>
<source>Shadow</source>
<translation>Sombra</translation>
</message>
<message>
<source>{share:.1%} of the pixels look like cloud or shadow. They were kept out of the fill, and are unchanged. To replace them, set FIND_CLOUDS to always.</source>
<translation>El {share:.1%} de los píxeles parece nube o sombra. Se excluyeron del relleno, y no han cambiado. Para reemplazarlos, ponga FIND_CLOUDS en siempre.</translation>
</message>
<message>
<source>{name} is for one image, and this is a series. Leave it out.</source>
<translation>{name} es para una imagen, y esto es una serie. Omítalo.</translation>
</message>
<message>
<source>{name} is for a series, and this is one image. Leave it out.</source>
<translation>{name} es para una serie, y esto es una sola imagen. Omítalo.</translation>
</message>
<message>
<source>The cloud network is not installed. It would tell snow from cloud without a shortwave band, and leave less shadow.</source>
<translation>La red de nubes no está instalada. Distinguiría la nieve de las nubes sin una banda de onda corta, y dejaría menos sombra.</translation>
</message>
<message>
<source>{name} does not go with this PERIOD. Leave one of them out.</source>
<translation>{name} no corresponde a este PERIOD. Omita uno de los dos.</translation>
</message>
<message>
<source>The series runs from {first} to {last}. Give a FIRST_DATE and then a LAST_DATE that take in a part of that.</source>
<translation>La serie va de {first} a {last}. Indique una FIRST_DATE y una LAST_DATE posterior que abarquen parte de ella.</translation>
</message>
<message>
<source>running removestripes first</source>
<translation>ejecutar antes removestripes</translation>
</message>
<message>
<source>There are {masks} REFERENCE_MASKS for {references} REFERENCES. Give one for each, in their order.</source>
<translation>Hay {masks} REFERENCE_MASKS para {references} REFERENCES. Indique una por cada una, en su orden.</translation>
</message>
<message>
<source>This series has so many bands that it needs about {megabytes:,} MB, whatever MEMORY says. To need less, leave out some bands.</source>
<translation>Esta serie tiene tantas bandas que necesita unos {megabytes:,} MB, diga lo que diga MEMORY. Para necesitar menos, omita algunas bandas.</translation>
</message>
<message>
<source>INDEX_BANDS is for a normalised difference of your own. Leave it or INDEX out.</source>
<translation>INDEX_BANDS sirve para una diferencia normalizada propia. Omítalo, u omita INDEX.</translation>
</message>
<message>
<source>The bands declare no scale, and do not look like reflectance that starts at 0. {name} of other numbers is not comparable with the usual one. Give the bands their scale and offset.</source>
<translation>Las bandas no declaran escala y no parecen una reflectancia que empiece en 0. El {name} de otros números no es comparable con el habitual. Asigne a las bandas su escala y su desplazamiento.</translation>
</message>
<message>
<source>Use Raster &gt; RasterMend &gt; Add optional packages.</source>
<translation>Use Ráster &gt; RasterMend &gt; Añadir paquetes opcionales.</translation>
</message>
<message>
<source>Run '{command}' in this environment.</source>
<translation>Ejecute '{command}' en este entorno.</translation>
</message>
<message>
<source>Run '{command}' in the OSGeo4W Shell.</source>
<translation>Ejecute '{command}' en OSGeo4W Shell.</translation>
</message>
<message>
<source>Run '{command}' in the Terminal.</source>
<translation>Ejecute '{command}' en el Terminal.</translation>
</message>
<message>
<source>Install your distribution's package, such as {name}, and not pip's.</source>
<translation>Instale el paquete de su distribución, como {name}, y no el de pip.</translation>
</message>
<message>
<source>There is no method '{name}'. Choose one of: {names}.</source>
<translation>No existe el método '{name}'. Elija uno de estos: {names}.</translation>
</message>
<message>
<source>{method} has no option {unknown}. Its options are: {options}.</source>
<translation>{method} no tiene la opción {unknown}. Sus opciones son: {options}.</translation>
</message>
<message>
<source>This method has no {name} output for this input. Leave it out.</source>
<translation>Este método no tiene la salida {name} para esta entrada. Omítala.</translation>
</message>
<message>
<source>{name} holds complex values, which only fillgaps restores.</source>
<translation>{name} contiene valores complejos, que solo fillgaps restaura.</translation>
</message>
<message>
<source>Band {band} has the most gaps, and is restored.</source>
<translation>La banda {band} es la que tiene más huecos, y se restaura.</translation>
</message>
<message>
<source>Learning from the scene.</source>
<translation>Aprendiendo de la escena.</translation>
</message>
<message>
<source>The mask of reference {number} was grown by {width} pixels.</source>
<translation>La máscara de la referencia {number} se amplió {width} píxeles.</translation>
</message>
<message>
<source>Ask for a report to have it measured.</source>
<translation>Pida un informe para que se mida.</translation>
</message>
<message>
<source>Checking the method on valid pixels hidden in the shape of the damage.</source>
<translation>Comprobando el método en píxeles válidos ocultados con la forma del daño.</translation>
</message>
<message>
<source>No gap this long could be tried, so the real error may be larger.</source>
<translation>No se pudo ensayar un hueco tan largo, así que el error real puede ser mayor.</translation>
</message>
<message>
<source>Too few dates share valid pixels.</source>
<translation>Muy pocas fechas comparten píxeles válidos.</translation>
</message>
<message>
<source>Reading {count} dates.</source>
<translation>Leyendo {count} fechas.</translation>
</message>
<message>
<source>Learning from the series.</source>
<translation>Aprendiendo de la serie.</translation>
</message>
<message>
<source>No date has a valid pixel. Check NODATA and the masks.</source>
<translation>Ninguna fecha tiene un píxel válido. Revise NODATA y las máscaras.</translation>
</message>
<message>
<source>{name} holds classes, which a series fill would average. Use fillgaps, or if it holds measurements, set DATA_KIND.</source>
<translation>{name} contiene clases, que el relleno de una serie promediaría. Use fillgaps o, si contiene mediciones, defina DATA_KIND.</translation>
</message>
<message>
<source>STARFM needs a COARSE_SERIES of the same ground, and a continuous DATA_KIND.</source>
<translation>STARFM necesita una COARSE_SERIES del mismo terreno, y un DATA_KIND continuo.</translation>
</message>
<message>
<source>TEXTURE needs the recommended METHOD.</source>
<translation>TEXTURE necesita el METHOD recomendado.</translation>
</message>
<message>
<source>Linear interpolation does not smooth. Choose another METHOD for SMOOTH.</source>
<translation>La interpolación lineal no suaviza. Elija otro METHOD para SMOOTH.</translation>
</message>
<message>
<source>COARSE_SERIES needs the recommended METHOD, or STARFM.</source>
<translation>COARSE_SERIES necesita el METHOD recomendado, o STARFM.</translation>
</message>
<message>
<source>A series needs 2 to {most:,} dates, and this has {count}. Add other dates, or use fillgaps on one raster; the importers in QGIS make that of a download.</source>
<translation>Una serie necesita de 2 a {most:,} fechas, y esta tiene {count}. Añada otras fechas, o use fillgaps con un solo ráster; los importadores de QGIS lo crean a partir de una descarga.</translation>
</message>
<message>
<source>FIRST_DATE needs a STEP, and must lie between {first} and {last}.</source>
<translation>FIRST_DATE necesita un STEP y debe estar entre {first} y {last}.</translation>
</message>
<message>
<source>Filled by fallback</source>
<translation>Rellenado con el método de respaldo</translation>
</message>
<message>
<source>STARFM_WINDOW must be odd.</source>
<translation>STARFM_WINDOW debe ser impar.</translation>
</message>
<message>
<source>NEW_DATES is '{text}'. Write dates as 2017-08-29,2017-09-08.</source>
<translation>NEW_DATES es '{text}'. Escriba las fechas como 2017-08-29,2017-09-08.</translation>
</message>
<message>
<source>Compiling with numba. This takes some seconds, on the first run only.</source>
<translation>Compilando con numba. Tarda unos segundos, solo en la primera ejecución.</translation>
</message>
<message>
<source>Clustering with scikit-learn.</source>
<translation>Agrupando con scikit-learn.</translation>
</message>
<message>
<source>Clustering without scikit-learn, which would be faster. {advice}</source>
<translation>Agrupando sin scikit-learn, que sería más rápido. {advice}</translation>
</message>
<message>
<source>There is no band {band}: choose from 1 to {bands}.</source>
<translation>No existe la banda {band}: elija entre 1 y {bands}.</translation>
</message>
<message>
<source>No band has gaps. Give NODATA or a MASK to say what is missing.</source>
<translation>Ninguna banda tiene huecos. Indique NODATA o una MASK para decir qué falta.</translation>
</message>
<message>
<source>{name} must be a real array of (bands, rows, columns), but is {dtype} with shape {shape}.</source>
<translation>{name} debe ser una matriz de números reales de (bandas, filas, columnas), pero es {dtype} con la forma {shape}.</translation>
</message>
<message>
<source>{name} has shape {shape}, but {expected} is needed.</source>
<translation>{name} tiene la forma {shape}, pero se necesita {expected}.</translation>
</message>
<message>
<source>MASK_BITS must hold whole numbers, counted from 0.</source>
<translation>MASK_BITS debe contener números enteros, contados desde 0.</translation>
</message>
<message>
<source>MASK_KIND has its own codes. Leave out MASK_VALUES and MASK_BITS, or the kind.</source>
<translation>MASK_KIND tiene sus propios códigos. Omita MASK_VALUES y MASK_BITS, o el tipo.</translation>
</message>
<message>
<source>A threshold is for a probability or a score. Leave out MASK_VALUES, MASK_BITS and MASK_KIND.</source>
<translation>Un umbral es para una probabilidad o una puntuación. Omita MASK_VALUES, MASK_BITS y MASK_KIND.</translation>
</message>
<message>
<source>{name} holds the value {value:g}, which is no code of this kind of mask. Check MASK_KIND and MASK_BITS, and give the quality band as it was delivered.</source>
<translation>{name} contiene el valor {value:g}, que no es un código de este tipo de máscara. Revise MASK_KIND y MASK_BITS, e indique la banda de calidad tal como se entregó.</translation>
</message>
<message>
<source>Values to replace</source>
<translation>Valores a reemplazar</translation>
</message>
<message>
<source>Landsat Collection 2 QA_PIXEL</source>
<translation>QA_PIXEL de Landsat Collection 2</translation>
</message>
<message>
<source>Sentinel-2 scene classification (SCL)</source>
<translation>Clasificación de escena de Sentinel-2 (SCL)</translation>
</message>
<message>
<source>Fmask classes</source>
<translation>Clases de Fmask</translation>
</message>
<message>
<source>HLS Fmask</source>
<translation>Fmask de HLS</translation>
</message>
<message>
<source>MODIS state flags</source>
<translation>Indicadores de estado de MODIS</translation>
</message>
<message>
<source>Cloud probability, 0 to 100</source>
<translation>Probabilidad de nube, de 0 a 100</translation>
</message>
<message>
<source>Cloud Score+, 0 to 1</source>
<translation>Cloud Score+, de 0 a 1</translation>
</message>
<message>
<source>'{word}' in BAND_ROLES is no role. Use {roles}, or a dash for any other band.</source>
<translation>'{word}' en BAND_ROLES no es una función de banda. Use {roles}, o un guion para cualquier otra banda.</translation>
</message>
<message>
<source>BAND_ROLES gives {role} twice. Use a dash for one of the bands.</source>
<translation>BAND_ROLES repite {role}. Use un guion para una de las bandas.</translation>
</message>
<message>
<source>BAND_ROLES has {given} role(s) for {count} band(s). Give one for each band, or a dash.</source>
<translation>BAND_ROLES tiene {given} función(es) para {count} banda(s). Indique una por banda, o un guion.</translation>
</message>
<message>
<source>STARFM needs a date that has both a fine and a coarse image.</source>
<translation>STARFM necesita una fecha que tenga una imagen de alta resolución y una de baja resolución.</translation>
</message>
<message>
<source>STARFM needs both series in the same units, and {name} has others. Set its scale, or use the recommended METHOD, which learns the units.</source>
<translation>STARFM necesita ambas series en las mismas unidades, y {name} tiene otras. Defina su escala, o use el METHOD recomendado, que aprende las unidades.</translation>
</message>
<message>
<source>STARFM needs the same bands in both series, and those of {name} differ. Use the recommended METHOD, which does not.</source>
<translation>STARFM necesita las mismas bandas en ambas series, y las de {name} difieren. Use el METHOD recomendado, que no lo exige.</translation>
</message>
<message>
<source>{name} holds several dates ({dates}), and it is not clear which is the image's. Give DATES.</source>
<translation>{name} contiene varias fechas ({dates}), y no está claro cuál es la de la imagen. Indique DATES.</translation>
</message>
<message>
<source>{name} is '{value}'. Give one date, such as 2017-08-29.</source>
<translation>{name} es '{value}'. Indique una sola fecha, como 2017-08-29.</translation>
</message>
<message>
<source>The coarse series {name} shows too little of this ground on these days, and was left out.</source>
<translation>La serie de baja resolución {name} muestra muy poco de este terreno en estos días, y se dejó fuera.</translation>
</message>
<message>
<source>The coarse series {name} disagrees with the fine dates, and was left out. Check its dates, its place and its cloud masks.</source>
<translation>La serie de baja resolución {name} no concuerda con las fechas de alta resolución, y se dejó fuera. Revise sus fechas, su ubicación y sus máscaras de nubes.</translation>
</message>
<message>
<source>The coarse series {name} agrees poorly with the fine dates, and was given little weight. Check its dates, its place and its cloud masks.</source>
<translation>La serie de baja resolución {name} concuerda poco con las fechas de alta resolución, y se le dio poco peso. Revise sus fechas, su ubicación y sus máscaras de nubes.</translation>
</message>
<message>
<source>The coarse series {name} has no clear date near the days that need it.</source>
<translation>La serie de baja resolución {name} no tiene ninguna fecha despejada cerca de los días que la necesitan.</translation>
</message>
<message>
<source>No fine date has an image of the coarse series {name}, so its gain and offset are guessed. Add the coarse images of the fine dates.</source>
<translation>Ninguna fecha de alta resolución tiene imagen de la serie de baja resolución {name}, así que su ganancia y su desplazamiento se suponen. Añada las imágenes de baja resolución de las fechas de alta resolución.</translation>
</message>
<message>
<source>These dates of the coarse series {name} look hazy or unlike the ground, and were left out: {dates}.</source>
<translation>Estas fechas de la serie de baja resolución {name} parecen tener bruma o no se parecen al terreno, y se dejaron fuera: {dates}.</translation>
</message>
<message>
<source>This needs a {role} band, and the bands were taken for: {roles}. If one is, name it in BAND_ROLES.</source>
<translation>Esto necesita una banda {role}, y las bandas se tomaron por: {roles}. Si alguna lo es, indíquelo en BAND_ROLES.</translation>
</message>
<message>
<source>INDEX_BANDS is '{value}'. Give two different bands, by role or from 1 to {count}, such as nir,swir1.</source>
<translation>INDEX_BANDS es '{value}'. Indique dos bandas distintas, por su función o de 1 a {count}, como nir,swir1.</translation>
</message>
<message>
<source>Row(s) {numbers}</source>
<translation>Fila(s) {numbers}</translation>
</message>
<message>
<source>Column(s) {numbers}</source>
<translation>Columna(s) {numbers}</translation>
</message>
<message>
<source>{lines}, counted from 1, show no ground and were left. Mask them, and use fillgaps.</source>
<translation>{lines}, contando desde 1: no muestran terreno y se dejaron. Enmascárelas y use fillgaps.</translation>
</message>
<message>
<source>Lines at {angle:.0f}° look like ground, such as the rows of a field, and were left: {reason}. If they are stripes, set ANGLE to {angle:.1f}.</source>
<translation>Las líneas a {angle:.0f}° parecen terreno, como las hileras de un cultivo, y se dejaron: {reason}. Si son franjas, fije ANGLE en {angle:.1f}.</translation>
</message>
<message>
<source>Some of what was removed at {angle:.0f}° looks like ground: {reason}. Look at it.</source>
<translation>Parte de lo eliminado a {angle:.0f}° parece terreno: {reason}. Revíselo.</translation>
</message>
<message>
<source>the ground itself runs that way</source>
<translation>el propio terreno sigue esa dirección</translation>
</message>
<message>
<source>only a part of the scene has them</source>
<translation>solo una parte de la escena las tiene</translation>
</message>
<message>
<source>one wide line stands out, near row {number}</source>
<translation>destaca una línea ancha, cerca de la fila {number}</translation>
</message>
<message>
<source>one wide line stands out, near column {number}</source>
<translation>destaca una línea ancha, cerca de la columna {number}</translation>
</message>
<message>
<source>a repeating set of detectors</source>
<translation>un conjunto de detectores que se repite</translation>
</message>
<message>
<source>scan banding</source>
<translation>bandeado por barridos</translation>
</message>
<message>
<source>single hot lines</source>
<translation>líneas calientes sueltas</translation>
</message>
<message>
<source>a gain and an offset for each line</source>
<translation>una ganancia y un desplazamiento por línea</translation>
</message>
<message>
<source>stripes several lines wide</source>
<translation>franjas de varias líneas de ancho</translation>
</message>
<message>
<source>stripes along a part of their lines</source>
<translation>franjas en una parte de sus líneas</translation>
</message>
<message>
<source>The period is {period:.4g} pixels.</source>
<translation>El periodo es de {period:.4g} píxeles.</translation>
</message>
<message>
<source>Found {kind} at {angle:.2f}° in band(s) {bands}.</source>
<translation>Se encontró {kind} a {angle:.2f}° en la(s) banda(s) {bands}.</translation>
</message>
<message>
<source>The stripes in band(s) {bands} multiply the values, and were removed from their logarithms.</source>
<translation>Las franjas de la(s) banda(s) {bands} multiplican los valores, y se eliminaron de sus logaritmos.</translation>
</message>
<message>
<source>No stripes were found in band(s) {bands}, which are unchanged.</source>
<translation>No se encontraron franjas en la(s) banda(s) {bands}, que no cambian.</translation>
</message>
<message>
<source>With so few bands, long parallel fields can pass for tilted stripes. Look at what was removed.</source>
<translation>Con tan pocas bandas, los campos largos y paralelos pueden pasar por franjas inclinadas. Mire lo que se eliminó.</translation>
</message>
<message>
<source>An elevation model has one band, and this has more. Choose another DATA_KIND.</source>
<translation>Un modelo de elevación tiene una sola banda, y este tiene más. Elija otro DATA_KIND.</translation>
</message>
<message>
<source>{count} void(s) span over a million pixels, too many to drain or to texture.</source>
<translation>{count} hueco(s) abarcan más de un millón de píxeles, demasiados para drenarlos o darles textura.</translation>
</message>
</context>
</TS>
